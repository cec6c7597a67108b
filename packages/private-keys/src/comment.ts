import { isLoneEnvelope, requireSingleLine, type TextInput } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { keptKdf } from './kdf/choice.js';
import type { Passphrase } from './passphrase.js';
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
  const opened = await unlockPrivateKey(input, passphrase, options);
  const key = opened.with({ comment });
  try {
    if (key.certificate && format === 'openssh') throw wouldBeLost('the certificate in the file');
    const { signal, onProgress } = options;
    return await formatPrivateKey(key, {
      format,
      passphrase: encrypted ? passphrase : undefined,
      kdf: keptKdf(kdf, format),
      signal,
      onProgress,
    });
  } finally {
    opened.destroy();
    key.destroy();
  }
}

function wouldBeLost(what: string): SshwireError {
  return new SshwireError('unsupported', `${what} would be lost`);
}
