import { keyBits } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import { quoteName, requireOptions, throwIfAborted } from '@sshwire/wire/support';
import { untilAborted } from './kdf/pacing.js';
import { PrivateKey, wipeSecret } from './private-key.js';
import { secretTypeNamed } from './secret-types.js';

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
  readonly comment?: string | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** A new key. DSA, Ed448 and security keys are `unsupported`; a size that the type lacks is `invalid-argument`. */
export async function generatePrivateKey(
  type: GeneratedType = 'ssh-ed25519',
  options: GenerateOptions = {},
): Promise<PrivateKey> {
  const { bits, comment, signal } = requireOptions(options);
  throwIfAborted(signal);
  const spellings = [
    type,
    `ssh-${type}`,
    `ssh-${type}@openssh.com`,
    `${type}-sha2-nistp${bits ?? 256}`,
    `${type}-sha2-nistp256`,
  ];
  const generate = spellings.map(secretTypeNamed).find(Boolean)?.generate;
  if (!generate) {
    throw new SshwireError(
      'unsupported',
      `cannot generate ${quoteName(type)}; use ed25519, ecdsa, rsa or mldsa44-ed25519`,
    );
  }
  const pair = await untilAborted(generate(bits), signal);
  try {
    if (bits === undefined || keyBits(pair.key) === bits) return new PrivateKey(pair, { comment });
    const sizes = type === 'ecdsa' ? '256, 384 or 521' : keyBits(pair.key);
    throw new SshwireError('invalid-argument', `a key of type ${type} has ${sizes} bits, not ${bits}`);
  } finally {
    wipeSecret(pair);
  }
}
