import type { RsaHash } from '@sshwire/crypto';
import { SshwireError } from '@sshwire/wire';
import { isBytes } from '@sshwire/wire/bytes';
import { quoteName, requireOptions, throwIfAborted } from '@sshwire/wire/support';
import type { PublicKey } from '../key-types.js';
import { hashOf, RSA_HASHES, type SignatureHash } from './scheme.js';
import { algorithmsOf, schemeOf } from './schemes.js';
import type { Signature } from './signature.js';

export interface SignOptions {
  /** Only RSA has a choice: `rsa-sha2-512`, `rsa-sha2-256`, or `ssh-rsa` for SHA-1. */
  readonly algorithm?: string | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** Anything that can sign for a key: a private key, an agent, WebCrypto, a KMS. */
export interface Signer {
  readonly publicKey: PublicKey;
  /** Rejects with `unsupported` for an algorithm that it lacks, and with `aborted` once `signal` is. */
  sign(data: Uint8Array, options?: SignOptions): Promise<Signature>;
}

/**
 * Signs unhashed data: PKCS#1 v1.5 for RSA, and DER or r ‖ s for ECDSA. `hash` is what to hash it with; EdDSA and ML-DSA
 * have none. `rsaHash` is the same for RSA, and means nothing for another key.
 */
export type RawSign<Answer = Uint8Array> = (
  data: Uint8Array,
  options: { hash?: SignatureHash | undefined; rsaHash: RsaHash; signal: AbortSignal | undefined },
) => Promise<Answer>;

/**
 * A `Signer` around a bare signing primitive, such as a KMS call. Errors of `rawSign` pass through. A key that was not
 * parsed, or an answer that is not bytes, is `invalid-argument`.
 *
 * @param algorithms What the primitive can do, its default first; by default, all that the key's type has.
 */
export function createSigner(
  publicKey: PublicKey,
  rawSign: RawSign<Uint8Array | ArrayBuffer>,
  algorithms: readonly string[] = algorithmsOf(requireKey(publicKey)),
): Signer {
  if (typeof rawSign !== 'function') throw new SshwireError('invalid-argument', 'expected a function that signs');
  const toBlob = schemeOf(requireKey(publicKey))?.toBlob;
  return {
    publicKey,
    async sign(data, options = {}) {
      const { algorithm = algorithms[0] ?? '', signal } = requireOptions(options);
      if (!isBytes(data)) throw new SshwireError('invalid-argument', 'the data to sign must be a Uint8Array');
      if (!algorithms.includes(algorithm)) {
        throw new SshwireError(
          'unsupported',
          `this key signs with ${algorithms.join(' or ')}, not ${quoteName(algorithm)}`,
        );
      }
      throwIfAborted(signal);
      const rsaHash = RSA_HASHES.get(algorithm) ?? 'sha512';
      const raw = bytesOf(await rawSign(data, { hash: hashOf(publicKey, algorithm), rsaHash, signal }));
      throwIfAborted(signal);
      return { algorithm, blob: toBlob ? toBlob(raw, publicKey, data) : raw };
    },
  };
}

function requireKey(key: PublicKey): PublicKey {
  const isPlatformKey = ['public', 'private'].includes(key?.type);
  if (typeof key?.type === 'string' && !isPlatformKey) return key;
  const remedy = isPlatformKey
    ? 'call fromKeyObject or fromCryptoKey on the public half'
    : 'call parsePublicKey on a key line, or on SPKI as PEM, DER or base64';
  throw new SshwireError('invalid-argument', `expected a public key; ${remedy}`);
}

function bytesOf(answer: Uint8Array | ArrayBuffer): Uint8Array {
  if (isBytes(answer)) return answer;
  if (Object.prototype.toString.call(answer) === '[object ArrayBuffer]') return new Uint8Array(answer);
  const remedy = typeof answer === 'string' ? 'decode its base64 first' : 'take it out of the response';
  throw new SshwireError('invalid-argument', `the signing function must return the signature as bytes; ${remedy}`);
}
