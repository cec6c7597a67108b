import { keyBits } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import { isBytes } from '@sshwire/wire/bytes';
import { quoteName, requireOptions, throwIfAborted } from '@sshwire/wire/support';
import { untilAborted } from './kdf/pacing.js';
import { PrivateKey, wipeSecret } from './private-key.js';
import { secretTypeNamed } from './secret-types.js';
import type { Pair, SecretType } from './types/secret-type.js';

const SEED_LENGTH = 32;

/** A key's `type`, or the short name that `ssh-keygen -t` takes. */
export type GeneratedType =
  | 'ed25519'
  | 'ecdsa'
  | 'rsa'
  | 'mldsa44-ed25519'
  | 'ssh-ed25519'
  | 'ecdsa-sha2-nistp256'
  | 'ecdsa-sha2-nistp384'
  | 'ecdsa-sha2-nistp521'
  | 'ssh-rsa'
  | 'ssh-mldsa44-ed25519@openssh.com';

export interface GenerateOptions {
  /** For RSA, 1024 to 16384, by default 3072. For `ecdsa`, 256 (the default), 384 or 521. */
  readonly bits?: number | undefined;
  /** For Ed25519, the 32 secret bytes of RFC 8032 in place of random ones. The same seed always gives the same key. */
  readonly seed?: Uint8Array | undefined;
  readonly comment?: string | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** A new key. DSA, Ed448 and security keys are `unsupported`; a size or a seed that the type cannot have is `invalid-argument`. */
export async function generatePrivateKey(
  type: GeneratedType = 'ssh-ed25519',
  options: GenerateOptions = {},
): Promise<PrivateKey> {
  const { bits, seed, comment, signal } = requireOptions(options);
  throwIfAborted(signal);
  const spellings = [
    type,
    `ssh-${type}`,
    `ssh-${type}@openssh.com`,
    `${type}-sha2-nistp${bits ?? 256}`,
    `${type}-sha2-nistp256`,
  ];
  const secretType = spellings.map(secretTypeNamed).find(Boolean);
  if (!secretType?.generate) {
    throw new SshwireError(
      'unsupported',
      `cannot generate ${quoteName(type)}; use ed25519, ecdsa, rsa or mldsa44-ed25519`,
    );
  }
  const pair = seed === undefined ? await untilAborted(secretType.generate(bits), signal) : pairFrom(seed, secretType);
  try {
    if (bits === undefined || keyBits(pair.key) === bits) return new PrivateKey(pair, { comment });
    const sizes = type === 'ecdsa' ? '256, 384 or 521' : keyBits(pair.key);
    throw new SshwireError('invalid-argument', `a key of type ${type} has ${sizes} bits, not ${bits}`);
  } finally {
    wipeSecret(pair);
  }
}

function pairFrom(seed: Uint8Array, type: SecretType): Pair {
  if (!type.fromSeed) throw new SshwireError('invalid-argument', 'only an Ed25519 key can be made from a seed');
  if (!isBytes(seed) || seed.length !== SEED_LENGTH)
    throw new SshwireError('invalid-argument', `the seed must be a Uint8Array of ${SEED_LENGTH} bytes`);
  // The pair is wiped afterwards, and the seed is the caller's.
  return type.fromSeed(new Uint8Array(seed));
}
