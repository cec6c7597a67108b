import type { Hop } from '../hop.js';
import { addressOf, HostFiles } from './host-files.js';
import { askKnownHostsCommand } from './known-hosts-command.js';

const CERTIFIED = /-cert-v01@openssh\.com$/;

/**
 * HostKeyAlgorithms, with those first that known_hosts can vouch for: a host has several keys, and any but a known one would count
 * as changed. A trust file that cannot be read is `unavailable`.
 */
export async function hostKeyAlgorithmsFor(hop: Hop): Promise<string[]> {
  const { settings } = hop;
  const address = addressOf(settings);
  const printed = settings.fixesHostKeyOrder ? new Uint8Array() : await askKnownHostsCommand(hop, 'ORDER', address);
  const { knownTypes, hasAuthority } = new HostFiles(settings, address, printed);
  const known = knownTypes.map(typeOf);
  const rank = (name: string): number => Number(known.includes(typeOf(name)) || (hasAuthority && CERTIFIED.test(name)));
  return settings.hostKeyAlgorithms.toSorted((left, right) =>
    settings.fixesHostKeyOrder ? 0 : rank(right) - rank(left),
  );
}

function typeOf(algorithm: string): string {
  return algorithm
    .replace(CERTIFIED, '')
    .replace('@openssh.com', '')
    .replace(/^rsa-sha2-\d+/, 'ssh-rsa');
}
