import { SshwireError } from '@sshwire/wire';
import { decodeText } from '@sshwire/wire/bytes';

const LONE_SURROGATE = /\p{Cs}/u;

/** What both encodings ask of any text: that it is Unicode, and has no NUL. */
export function requireUnicode(text: string): string {
  if (typeof text !== 'string') throw new SshwireError('malformed', `expected a string, not ${typeof text}`);
  requireNone(LONE_SURROGATE, text, 'is half of a surrogate pair');
  requireNone(/\0/, text, 'is not allowed');
  return text;
}

export function requireNone(pattern: RegExp, text: string, fault: string): void {
  const index = text.search(pattern);
  if (index < 0) return;
  const code = (text.codePointAt(index) ?? 0).toString(16).toUpperCase().padStart(4, '0');
  throw new SshwireError('malformed', `U+${code} at index ${index} ${fault}`);
}

export function decodeUtf8(bytes: Uint8Array): string {
  const text = decodeText(bytes);
  if (text.isWellFormed()) return text;
  const position = utf8Length(text.slice(0, text.search(LONE_SURROGATE)));
  throw new SshwireError(
    'malformed',
    `0x${bytes[position]?.toString(16)} at byte ${position} of the text is not valid UTF-8`,
  );
}

export function utf8Length(text: string): number {
  let length = text.length;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    const isSurrogate = unit >= 0xd800 && unit <= 0xdfff;
    if (unit >= 0x80) length += unit < 0x800 || isSurrogate ? 1 : 2;
  }
  return length;
}
