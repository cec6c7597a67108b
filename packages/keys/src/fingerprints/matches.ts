import { SshwireError } from '@sshwire/wire';
import { toHex } from '@sshwire/wire/bytes';
import type { PublicKey } from '../key-types.js';
import { type CertifiedKey, digestOf, fingerprint } from './fingerprint.js';

/** A whole line of `ssh-keygen -l` or `puttygen -l`. Its comment is the key owner's text, so only this place counts. */
const LISTING = /^(?:[\w@.-]+ )?\d{3,5} (\S{43,})(?: .*)?$/;
const BASE64_SHA256 = /^(?:sha-?256: ?)?([a-z0-9+/]{43})=?$/i;
const HEX_DIGESTS = [
  ['md5', /^(?:md5: ?)?((?:[0-9a-f]{2}:){15}[0-9a-f]{2}|[0-9a-f]{32})$/i],
  ['sha256', /^(?:sha-?256: ?)?((?:[0-9a-f]{2}:){31}[0-9a-f]{2}|[0-9a-f]{64})$/i],
] as const;

/**
 * Whether a key, or a certificate's key, has this SHA256 or MD5 fingerprint. The prefix, padding and colons are optional, and a
 * whole line of `ssh-keygen -l` will do. Any other text, a shortened fingerprint included, is `malformed`.
 */
export function matchesFingerprint(key: PublicKey | CertifiedKey, text: string): boolean {
  if (typeof text !== 'string')
    throw new SshwireError('invalid-argument', 'expected a key, then a fingerprint as text');
  // ssh ends its question about a new host with a full stop.
  const given = (LISTING.exec(text.trim())?.[1] ?? text.trim()).replace(/\.$/, '');
  const base64 = BASE64_SHA256.exec(given)?.[1];
  if (base64) return fingerprint(key) === `SHA256:${base64}`;
  for (const [hashName, pattern] of HEX_DIGESTS) {
    const hex = pattern.exec(given)?.[1];
    if (hex) return toHex(digestOf(key, hashName)) === hex.replaceAll(':', '').toLowerCase();
  }
  throw new SshwireError(
    'malformed',
    'this is not a whole fingerprint; expected SHA256: and 43 characters, or MD5: and 16 hexadecimal pairs',
  );
}
