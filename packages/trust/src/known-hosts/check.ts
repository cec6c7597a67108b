import { type Certificate, isCertificate, type KeyOrCertificate, plainKeyOf, verifyCertificate } from '@sshwire/certs';
import { isRevokedBy, requirePolicy } from '@sshwire/certs/rules';
import { fingerprint, isSameKey, type PublicKey } from '@sshwire/keys';
import { lowerCaseHost } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { attemptCheck } from '@sshwire/wire/support';
import { identityOf } from '../lines/key-field.js';
import type { Numbered } from '../lines/trust-file.js';
import { isReadByOpenSsh, requireUsableKey } from '../lines/usable-key.js';
import { requireBareHost } from './bare-host.js';
import { findKnownHosts, type KnownHost, type KnownHosts } from './file.js';
import { DEFAULT_PORT, type HostAddress, lookupName } from './names.js';

/** A host, and what it presented. That it holds the private half is for the key exchange to prove. */
export interface HostKey extends HostAddress {
  readonly key: KeyOrCertificate;
  /** By default, the present. */
  readonly now?: Date | undefined;
  /** Such as `(key) => isRevoked(krl, key)`. */
  readonly isRevoked?: ((key: KeyOrCertificate) => boolean) | undefined;
  /** Accept CA signatures with SHA-1, DSA keys, and RSA keys under 1024 bits. */
  readonly allowWeakAlgorithms?: boolean | undefined;
}

export interface HostKeyCheck {
  readonly status: 'known' | 'unknown' | 'changed' | 'revoked';
  /** The line that decided; for `changed`, one with another key. */
  readonly entry?: KnownHost & Numbered;
  /** Why a certificate from a listed CA was not enough, so that its plain key decided instead. */
  readonly certificateError?: SshwireError;
}

/**
 * What ssh would make of a host's key. The result is an object whatever it says, so to refuse a host use `verifyHostKey`.
 * It throws only for a wrong argument, or if the platform cannot check a certificate.
 */
export function checkHostKey(file: KnownHosts, query: HostKey): HostKeyCheck {
  requirePolicy(query, ['host', 'port', 'key', 'now']);
  const { key, now, isRevoked, allowWeakAlgorithms } = query;
  return check(file, { ...requireBareHost(file, query), key, now, isRevoked, allowWeakAlgorithms });
}

function check(file: KnownHosts, query: HostKey): HostKeyCheck {
  const entries = findKnownHosts(file, query);
  const { key } = query;
  const involved = (isCertificate(key) ? [key.publicKey, key.signatureKey] : [key]).map(identityOf);
  // What is revoked for a host is revoked on all its ports, although ssh would not look.
  const portless = (query.port ?? DEFAULT_PORT) === DEFAULT_PORT ? [] : findKnownHosts(file, { host: query.host });
  const revoked = [...entries, ...portless].find(
    (entry) => entry.marker === 'revoked' && involved.includes(identityOf(plainKeyOf(entry.key))),
  );
  if (revoked) return { status: 'revoked', entry: revoked };
  if (isRevokedBy(query, key)) return { status: 'revoked' };
  return isCertificate(key) ? checkCertificate(file, query, key, entries) : checkPlainKey(file, query, key, entries);
}

/**
 * Returns the line that vouches for a host's key. It throws `host-key-changed`, `revoked`, `weak-algorithm`, and for an
 * unknown host `untrusted`, or the reason why its certificate was refused.
 */
export function verifyHostKey(file: KnownHosts, query: HostKey): KnownHost & Numbered {
  const { status, entry, certificateError } = checkHostKey(file, query);
  const key = plainKeyOf(query.key);
  requireUsableKey(key, query);
  if (status === 'known' && entry) return entry;
  const subject = `the key ${fingerprint(key)} of ${lookupName(query)}`;
  if (status === 'revoked') throw new SshwireError('revoked', `${subject} has been revoked`, entry);
  if (status === 'changed') {
    throw new SshwireError(
      'host-key-changed',
      `${subject} is not the known one; someone may be intercepting the connection`,
      entry,
    );
  }
  throw certificateError ?? new SshwireError('untrusted', `${subject} is not known; confirm it, then add it`);
}

/**
 * The types of key that a host is known by, to ask it for those first: any other would count as changed. For a CA line,
 * as any type may be certified, it gives none. A bad host or port is `invalid-argument`.
 */
export function knownKeyTypes(file: KnownHosts, address: HostAddress): string[] {
  const entries = findKnownHosts(file, requireBareHost(file, address));
  const revoked = new Set(
    entries.flatMap(({ marker, key }) => (marker === 'revoked' ? identityOf(plainKeyOf(key)) : [])),
  );
  const keys = entries.flatMap(({ marker, key }) =>
    marker || isCertificate(key) || revoked.has(identityOf(key)) ? [] : key,
  );
  return [...new Set(keys.map(({ type }) => type))];
}

function checkPlainKey(
  file: KnownHosts,
  query: HostKey,
  key: PublicKey,
  entries: readonly (KnownHost & Numbered)[],
): HostKeyCheck {
  // A line that OpenSSH skips cannot make a host's key count as changed.
  const unmarked = entries.filter(
    (entry) => !entry.marker && (entry.key.type === key.type || isReadByOpenSsh(entry.key)),
  );
  const same = unmarked.find((entry) => !isCertificate(entry.key) && isSameKey(entry.key, key));
  if (same) return { status: 'known', entry: same };
  const other = unmarked.find((entry) => entry.key.type === key.type) ?? unmarked[0];
  return other ? { status: 'changed', entry: other } : (checkWithoutPort(file, query) ?? { status: 'unknown' });
}

function checkCertificate(
  file: KnownHosts,
  query: HostKey,
  certificate: Certificate,
  entries: readonly (KnownHost & Numbered)[],
): HostKeyCheck {
  const checkItsKey = (): HostKeyCheck =>
    checkPlainKey(file, { ...query, key: certificate.publicKey }, certificate.publicKey, entries);
  const entry = entries.find(
    ({ marker, key }) => marker === 'cert-authority' && !isCertificate(key) && isSameKey(key, certificate.signatureKey),
  );
  if (!entry) return checkWithoutPort(file, query) ?? checkItsKey();
  const result = attemptCheck(() =>
    verifyCertificate(certificate, {
      authorities: [certificate.signatureKey],
      role: 'host',
      principal: lowerCaseHost(query.host),
      now: query.now,
      allowWeakAlgorithms: query.allowWeakAlgorithms,
    }),
  );
  if (!(result instanceof SshwireError)) return { status: 'known', entry };
  return { ...checkItsKey(), certificateError: result };
}

/** A host that is unknown on its port may be listed without one. Another key there says nothing about this port. */
function checkWithoutPort(file: KnownHosts, query: HostKey): HostKeyCheck | undefined {
  if ((query.port ?? DEFAULT_PORT) === DEFAULT_PORT) return undefined;
  const result = check(file, { ...query, port: DEFAULT_PORT });
  return result.status === 'known' ? result : undefined;
}
