import { SshwireError } from '@sshwire/wire';
import { requireBytes } from '@sshwire/wire/support';
import { fromBase64, toBase64 } from '#backend';

const STRAY = /[^A-Za-z0-9+/=]|=(?!=?$)/u;
// A Latin-1 no-break space arrives as U+DCA0.
const WHITESPACE = /[\s\udca0]+/g;

/** Padded base64 on one line. Anything but bytes is `malformed`. */
export function encodeBase64(bytes: Uint8Array): string {
  requireBytes(bytes);
  return toBase64(bytes);
}

/**
 * Decodes base64 as OpenSSH does: whitespace is skipped, padding is required, and unused bits must be zero. A length
 * that is no multiple of four is `truncated`; any other fault is `malformed`.
 */
export function decodeBase64(text: string): Uint8Array {
  return decodeOwned(requireText(text), true);
}

/** A character that does not belong is named, unless the text `isSecret`. */
export function decodeOwned(text: string, isSecret: boolean): Uint8Array {
  const shared = decodeShared(text, isSecret);
  const bytes = shared.slice();
  shared.fill(0);
  return bytes;
}

/** Memory of its own costs more than decoding a key, so data that is no secret stays in a view of a shared pool. */
export function decodePublicBase64(text: string): Uint8Array {
  // Any other word could be a password that was pasted into the wrong place.
  return decodeShared(text, !text.startsWith('AAAA'));
}

function decodeShared(text: string, isSecret: boolean): Uint8Array {
  const bytes = fromBase64(text) ?? fromBase64(text.replace(WHITESPACE, ''));
  if (bytes) return bytes;
  const packed = text.replace(WHITESPACE, '');
  const stray = STRAY.exec(packed);
  if (stray) {
    const code = stray[0].codePointAt(0)?.toString(16).padStart(4, '0');
    const name = isSecret ? '' : `: "${stray[0]}" (U+${code})`;
    throw new SshwireError(
      'malformed',
      `the base64 holds a character that does not belong${name}, at its position ${stray.index + 1}`,
    );
  }
  if (packed.length % 4 === 0) throw new SshwireError('malformed', 'the base64 is damaged at its end');
  throw new SshwireError('truncated', 'the base64 is cut short or has lost a character; copy all of it again');
}

/** Base64 with the URL alphabet and no padding, as JWK and WebAuthn use it. It fails as `encodeBase64` does. */
export function encodeBase64Url(bytes: Uint8Array): string {
  return encodeBase64(bytes).replaceAll('=', '').replaceAll('+', '-').replaceAll('/', '_');
}

/** The inverse of `encodeBase64Url`. It fails as `decodeBase64` does. */
export function decodeBase64Url(text: string): Uint8Array {
  return decodeBase64(padded(requireText(text).replace(WHITESPACE, '').replaceAll('-', '+').replaceAll('_', '/')));
}

export function padded(digits: string, filler = '='): string {
  return digits.padEnd(Math.ceil(digits.length / 4) * 4, filler);
}

export function base64Lines(bytes: Uint8Array, width: number): string[] {
  if (!Number.isInteger(width) || width < 1) throw new SshwireError('invalid-argument', 'the width must be 1 or more');
  const text = encodeBase64(bytes);
  return Array.from({ length: Math.ceil(text.length / width) }, (_, row) => text.slice(row * width, (row + 1) * width));
}

function requireText(text: string): string {
  if (typeof text === 'string') return text;
  throw new SshwireError('invalid-argument', "expected base64 as a string; decodeInput makes one of a file's bytes");
}
