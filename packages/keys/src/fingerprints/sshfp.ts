import { SshwireError } from '@sshwire/wire';
import { toHex } from '@sshwire/wire/bytes';
import { quoteName } from '@sshwire/wire/support';
import type { PublicKey } from '../key-types.js';
import { digestOf } from './fingerprint.js';

/** RFC 4255, RFC 6594, RFC 7479 and RFC 8709. */
const ALGORITHMS = /* @__PURE__ */ new Map([
  ['ssh-rsa', 1],
  ['ssh-dss', 2],
  ['ecdsa-sha2-nistp256', 3],
  ['ecdsa-sha2-nistp384', 3],
  ['ecdsa-sha2-nistp521', 3],
  ['ssh-ed25519', 4],
  ['ssh-ed448', 6],
]);
const HASHES = ['sha1', 'sha256'] as const;

/**
 * A host key's DNS records, as `ssh-keygen -r` prints them: for both hashes, unless one is given. A type that SSHFP has no
 * number for is `unsupported`, and a host that would break its line is `invalid-argument`.
 */
export function sshfpRecords(host: string, key: PublicKey, hash?: 'sha1' | 'sha256'): string[] {
  if (typeof host !== 'string' || !/^[^\s\p{C};()"]+$/u.test(host))
    throw new SshwireError('invalid-argument', 'expected the name of a host, then its key');
  if (hash !== undefined && !HASHES.includes(hash))
    throw new SshwireError('unsupported', `an SSHFP record cannot use the hash ${quoteName(hash)}`);
  const algorithm = ALGORITHMS.get(key?.type);
  if (!algorithm) throw new SshwireError('unsupported', `SSHFP has no number for keys of type ${quoteName(key?.type)}`);
  return HASHES.flatMap((name, index) =>
    name === (hash ?? name) ? `${host} IN SSHFP ${algorithm} ${index + 1} ${toHex(digestOf(key, name))}` : [],
  );
}
