import type { RsaHash } from '@sshwire/crypto';
import type { PublicKey } from '../key-types.js';
import type { Signature } from './signature.js';

export type SignatureHash = 'sha1' | 'sha256' | 'sha384' | 'sha512';

export type SignatureCheck = (data: Uint8Array, signature: Signature) => boolean;

/** How one key type signs. */
export interface Scheme<Key> {
  /** The names that its signatures may carry, the preferred one first. By default, the key's type alone. */
  readonly algorithms?: readonly string[];
  /** Called once for a key, so the platform imports it once. The check may throw a `SshwireError` to say no. */
  prepare(key: Key): SignatureCheck;
  /** Turns what a primitive produced into the signature's blob. By default they are the same. */
  toBlob?(raw: Uint8Array, key: Key, data: Uint8Array): Uint8Array;
}

export const RSA_HASHES: ReadonlyMap<string, RsaHash> = new Map([
  ['rsa-sha2-512', 'sha512'],
  ['rsa-sha2-256', 'sha256'],
  ['ssh-rsa', 'sha1'],
]);

export function rsaAlgorithmWith(hash: string | undefined): string | undefined {
  return [...RSA_HASHES].find(([, rsaHash]) => rsaHash === hash)?.[0];
}

const CURVE_HASHES = { 'P-256': 'sha256', 'P-384': 'sha384', 'P-521': 'sha512' } as const;

/** The hash that a primitive applies to the data. EdDSA and ML-DSA take the data itself. */
export function hashOf(key: PublicKey, algorithm: string): SignatureHash | undefined {
  if ('curve' in key) return CURVE_HASHES[key.curve];
  return key.type === 'ssh-dss' ? 'sha1' : RSA_HASHES.get(algorithm);
}
