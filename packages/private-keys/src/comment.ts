import { isLoneEnvelope, requireSingleLine, type TextInput } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { keptKdf } from './kdf/choice.js';
import { type Passphrase, passphraseBytes, windows1252Of } from './passphrase.js';
import type { PrivateKey } from './private-key.js';
import { describePrivateKey, type UnlockOptions, unlockPrivateKey } from './read.js';
import { formatPrivateKey } from './write.js';

/**
 * The text of a key file with another comment, and the same format, passphrase and key derivation. It is `unsupported` for a
 * format without comments, or where anything else in the file would be lost. Otherwise it fails as `unlockPrivateKey` does.
 */
export async function changeComment(
  input: TextInput,
  comment: string,
  passphrase?: Passphrase,
  options: UnlockOptions = {},
): Promise<string> {
  requireSingleLine(comment, 'the comment');
  const { format, encrypted, kdf } = describePrivateKey(input);
  if (format !== 'openssh' && format !== 'ppk3' && format !== 'ppk2')
    throw new SshwireError(
      'unsupported',
      `a comment cannot be written in the ${format} format; convert the key to openssh first`,
    );
  if (!isLoneEnvelope(input)) throw wouldBeLost('the file is not just one key as text, and the rest');
  const [opened, spelling] = await unlockAsSpelt(input, passphrase, options, format !== 'openssh' && encrypted);
  const key = opened.with({ comment });
  try {
    if (key.certificate && format === 'openssh') throw wouldBeLost('the certificate in the file');
    const { signal, onProgress } = options;
    return await formatPrivateKey(key, {
      format,
      passphrase: encrypted ? spelling : undefined,
      kdf: keptKdf(kdf, format),
      signal,
      onProgress,
    });
  } finally {
    opened.destroy();
    key.destroy();
  }
}

/** A PPK file that was locked in Windows-1252 must stay so, or its owner's PuTTY would no longer open it. */
async function unlockAsSpelt(
  input: TextInput,
  passphrase: Passphrase | undefined,
  options: UnlockOptions,
  isLockedPpk: boolean,
): Promise<[PrivateKey, Passphrase | undefined]> {
  const [other] = isLockedPpk && passphrase !== undefined ? windows1252Of(passphraseBytes(passphrase)) : [];
  const key = other && (await unlockPrivateKey(input, other, options).catch(() => undefined));
  return key ? [key, other] : [await unlockPrivateKey(input, passphrase, options), passphrase];
}

function wouldBeLost(what: string): SshwireError {
  return new SshwireError('unsupported', `${what} would be lost`);
}
