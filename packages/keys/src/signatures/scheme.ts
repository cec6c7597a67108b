import type { RsaHash } from '@sshwire/crypto';
import type { Signature } from './signature.js';

export type SignatureCheck = (data: Uint8Array, signature: Signature) => boolean;

/** How one key type signs. */
export interface Scheme<Key> {
  /** The names that its signatures may carry, the preferred one first. By default, the key's type alone. */
  readonly algorithms?: readonly string[];
  /** Called once for a key, so the platform imports it once. The check may throw a `SshwireError` to say no. */
  prepare(key: Key): SignatureCheck;
  /** Turns what a primitive produced into the signature's blob. By default they are the same. */
  toBlob?(raw: Uint8Array): Uint8Array;
}

export const RSA_HASHES: ReadonlyMap<string, RsaHash> = new Map([
  ['rsa-sha2-512', 'sha512'],
  ['rsa-sha2-256', 'sha256'],
  ['ssh-rsa', 'sha1'],
]);
