import { SshwireError } from '@sshwire/wire';
import { encodeText, isBytes } from '@sshwire/wire/bytes';

/** Text is taken as UTF-8, exactly as it is: no trimming and no normalisation, as in OpenSSH. */
export type Passphrase = string | Uint8Array;

/** A copy that is ours to wipe. */
export function passphraseBytes(passphrase: Passphrase): Uint8Array {
  if (isBytes(passphrase)) return new Uint8Array(passphrase);
  if (typeof passphrase === 'string') return encodeText(passphrase);
  throw new SshwireError('invalid-argument', 'a passphrase is a string or a Uint8Array');
}
