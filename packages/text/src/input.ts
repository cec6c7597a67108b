import { SshwireError } from '@sshwire/wire';
import { concatBytes, decodeText, isBytes } from '@sshwire/wire/bytes';
import { howToGetBytes, provided } from '@sshwire/wire/support';
import { MAX_TEXT_LENGTH, requireWithin } from './limits.js';

/** What every text parser takes: a string, or a file's bytes. */
export type TextInput = string | Uint8Array;

/** Throws `invalid-argument` for anything but text or bytes, and `limit-exceeded` for more than 128 MiB. */
export function requireInput(input: TextInput): void {
  if (typeof input !== 'string' && !isBytes(input)) {
    throw new SshwireError('invalid-argument', `expected a string or a Uint8Array${howToGetBytes(input)}`);
  }
  requireWithin(MAX_TEXT_LENGTH, input.length, 'the input');
}

/**
 * The text of a file as an editor would show it: UTF-8 or UTF-16, without its byte-order mark. Bytes that are not UTF-8
 * become U+DC80…U+DCFF. It fails as `requireInput` does.
 */
export function decodeInput(input: TextInput): string {
  requireInput(input);
  const text = typeof input === 'string' ? input : [...decodeChunks([input])].join('');
  return text.startsWith('\ufeff') ? text.slice(1) : text;
}

/** Decodes a file piece by piece. Its first chunk must hold at least four bytes, or the whole file. */
export function* decodeChunks(chunks: Iterable<Uint8Array>): Generator<string> {
  let decode: ((chunk: Uint8Array) => string) | undefined;
  for (const chunk of chunks) {
    decode ??= decoderFor(chunk);
    if (chunk.length > 0) yield decode(chunk);
  }
  if (decode) yield decode(new Uint8Array());
}

/** Which UTF-16 a file is in, if any: by its mark, or else by the zero half of its first two characters. */
export function utf16EncodingOf(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  const [first, second, third, fourth] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0 && third && fourth === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second && third === 0 && fourth)) return 'utf-16be';
  return undefined;
}

/** The decoder holds back a character that a chunk splits, until it is given an empty chunk. */
function decoderFor(start: Uint8Array): (chunk: Uint8Array) => string {
  const encoding = utf16EncodingOf(start);
  if (encoding) {
    const decoder = new (provided(globalThis.TextDecoder, 'TextDecoder'))(encoding);
    return (chunk) => decoder.decode(chunk, { stream: chunk.length > 0 });
  }
  let held: Uint8Array = new Uint8Array();
  return (chunk) => {
    const bytes = held.length > 0 ? concatBytes(held, chunk) : chunk;
    const end = chunk.length > 0 ? lastSequenceStart(bytes) : bytes.length;
    held = new Uint8Array(bytes.subarray(end));
    return decodeText(bytes.subarray(0, end));
  };
}

function lastSequenceStart(bytes: Uint8Array): number {
  for (let index = bytes.length - 1; index >= bytes.length - 3; index--) {
    if ((bytes[index] ?? 0) >= 0xc0) return index;
  }
  return bytes.length;
}
