import { lowerCaseHost, normalizeAddress } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import type { Settings } from '../settings.js';
import { at, type Progress } from './progress.js';

const CANONICALIZING = ['canonicalizeHostname', 'canonicalizeMaxDots', 'canonicalizeFallbackLocal'] as const;

/** Settles the host's name after the first pass. Where ssh would ask DNS for it, it is `unsupported`. */
export function fixHostName(progress: Progress): void {
  const { values, origins } = progress;
  const given = at(origins.hostName?.[0], () => progress.facts.hostName);
  const address = normalizeAddress(given);
  const isName = address === undefined && !/[:%]|^[\d.]*$/.test(given);
  const name = isName
    ? lowerCaseHost(given)
    : address && address.toLowerCase() !== given.toLowerCase()
      ? address
      : given;
  if (address === undefined)
    at((origins.canonicalizeHostname ?? origins.canonicalizePermittedCNAMEs)?.[0], () =>
      requireNoLookup(name, isName, values),
    );
  progress.set('hostName', name);
  for (const keyword of CANONICALIZING) progress.set(keyword, values[keyword]);
}

function requireNoLookup(name: string, isName: boolean, settings: Settings): void {
  const { canonicalizeHostname: mode, canonicalDomains, canonicalizeMaxDots, canonicalizePermittedCNAMEs } = settings;
  const isDirect = settings.proxyCommand === undefined && settings.proxyJump.length === 0;
  if (!isDirect && mode !== 'always') return;
  const isShort = mode !== false && isName && name.split('.').length - 1 <= canonicalizeMaxDots;
  const isRooted = mode !== false && isName && name.endsWith('.');
  if (
    isRooted ||
    (isShort && canonicalDomains.length > 0) ||
    (mode !== false && canonicalizePermittedCNAMEs.length > 0)
  )
    throw new SshwireError(
      'unsupported',
      'CanonicalizeHostname would have to ask DNS for this name; give the full name, or a HostName',
    );
  if (isShort && !settings.canonicalizeFallbackLocal)
    throw new SshwireError(
      'unavailable',
      'the name is in none of the CanonicalDomains, and CanonicalizeFallbackLocal is off',
    );
}
