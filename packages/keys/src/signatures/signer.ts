import type { RsaHash } from '@sshwire/crypto';
import { SshwireError } from '@sshwire/wire';
import { isBytes } from '@sshwire/wire/bytes';
import { quoteName, requireOptions, throwIfAborted } from '@sshwire/wire/support';
import type { PublicKey } from '../key-types.js';
import { RSA_HASHES } from './scheme.js';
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

/** Signs unhashed data as WebCrypto does: PKCS#1 v1.5 with `rsaHash` for RSA, and r ‖ s at full width for ECDSA. */
export type RawSign = (
  data: Uint8Array,
  options: { rsaHash: RsaHash; signal: AbortSignal | undefined },
) => Promise<Uint8Array>;

/**
 * A `Signer` around a bare signing primitive, such as a KMS call. Errors of `rawSign` pass through.
 *
 * @param algorithms What the primitive can do, its default first; by default, all that the key's type has.
 */
export function createSigner(
  publicKey: PublicKey,
  rawSign: RawSign,
  algorithms: readonly string[] = algorithmsOf(publicKey),
): Signer {
  const toBlob = schemeOf(publicKey)?.toBlob;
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
      const raw = await rawSign(data, { rsaHash: RSA_HASHES.get(algorithm) ?? 'sha512', signal });
      throwIfAborted(signal);
      return { algorithm, blob: toBlob ? toBlob(raw) : raw };
    },
  };
}
