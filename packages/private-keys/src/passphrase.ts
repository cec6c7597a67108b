import { SshwireError } from '@sshwire/wire';
import { decodeText, encodeText, isBytes } from '@sshwire/wire/bytes';

/** Text is taken as UTF-8, exactly as it is: no trimming and no normalisation, as in OpenSSH. */
export type Passphrase = string | Uint8Array;

/** A copy that is ours to wipe. */
export function passphraseBytes(passphrase: Passphrase): Uint8Array {
  if (isBytes(passphrase)) return new Uint8Array(passphrase);
  if (typeof passphrase === 'string') return encodeText(passphrase);
  throw new SshwireError('invalid-argument', 'a passphrase is a string or a Uint8Array');
}

/** Bytes 0x80 to 0x9F. From 0xA0 on it is Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** The same text in Windows-1252; none if it is ASCII, or cannot be written so. */
export function windows1252Of(utf8: Uint8Array): [Uint8Array] | [] {
  if (utf8.every((byte) => byte < 0x80)) return [];
  const codes = Array.from(decodeText(utf8).normalize(), (character) =>
    WINDOWS_1252.includes(character) ? 0x80 + WINDOWS_1252.indexOf(character) : character.charCodeAt(0),
  );
  return codes.every((code) => code <= 0xff) ? [Uint8Array.from(codes)] : [];
}
