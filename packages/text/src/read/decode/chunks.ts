import { concatBytes, decodeText } from '@sshwire/wire/bytes';
import { utf16DecoderFor } from '../../input.js';
import type { Refill } from './lines.js';

/** Decodes a file piece by piece. Its first chunk must hold at least four bytes, or the whole file. */
export function* decodeChunks(chunks: Iterable<Uint8Array>): Generator<string> {
  let decode: ((chunk: Uint8Array) => string) | undefined;
  for (const chunk of chunks) {
    decode ??= decoderFor(chunk);
    if (chunk.length > 0) yield decode(chunk);
  }
  if (decode) yield decode(new Uint8Array());
}

/** The decoder holds back a character that a chunk splits, until it is given an empty chunk. */
function decoderFor(start: Uint8Array): (chunk: Uint8Array) => string {
  const decoder = utf16DecoderFor(start);
  if (decoder) return (chunk) => decoder.decode(chunk, { stream: chunk.length > 0 });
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

export function refillFrom(pieces: Iterator<string>): Refill {
  let isDone = false;
  return (unread) => {
    if (isDone) return undefined;
    const piece = pieces.next();
    isDone = piece.done === true;
    const text = unread + (piece.done ? '' : piece.value);
    // A final CR waits for the LF that may open the next piece.
    return text.includes('\r') ? text.replace(isDone ? /\r\n?/g : /\r\n|\r(?!$)/g, '\n') : text;
  };
}
