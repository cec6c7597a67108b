import { decodeText } from '@sshwire/wire/bytes';
import { provided, requireBytes } from '@sshwire/wire/support';
import { MAX_TEXT_LENGTH, requireWithin } from './limits.js';

/** What every text parser takes: a string, or a file's bytes. */
export type TextInput = string | Uint8Array;

/** Throws `invalid-argument` for anything but text or bytes, and `limit-exceeded` for more than 128 MiB. */
export function requireInput(input: TextInput): void {
  if (typeof input !== 'string') requireBytes(input, 'a string or a Uint8Array', 'invalid-argument');
  requireWithin(MAX_TEXT_LENGTH, input.length, 'the input');
}

/**
 * The text of a file as an editor would show it: UTF-8 or UTF-16, without its byte-order mark. Bytes that are not UTF-8
 * become U+DC80…U+DCFF. It fails as `requireInput` does.
 */
export function decodeInput(input: TextInput): string {
  requireInput(input);
  const text = typeof input === 'string' ? input : (utf16DecoderFor(input)?.decode(input) ?? decodeText(input));
  return text.startsWith('\ufeff') ? text.slice(1) : text;
}

/** Which UTF-16 a file is in, if any: by its mark, or else by the zero half of its first two characters. */
export function utf16EncodingOf(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  const [first, second, third, fourth] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0 && third && fourth === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second && third === 0 && fourth)) return 'utf-16be';
  return undefined;
}

export function utf16DecoderFor(start: Uint8Array): InstanceType<typeof TextDecoder> | undefined {
  const encoding = utf16EncodingOf(start);
  return encoding && new (provided(globalThis.TextDecoder, 'TextDecoder'))(encoding);
}
