import { type Codec, rest, Writer } from '@sshwire/wire';
import type { TextInput } from '../input.js';
import { MAX_ITEM_LENGTH } from '../limits.js';
import { decodeChunks, refillFrom } from './decode/chunks.js';
import type { Found } from './found.js';
import { envelopesOf } from './pipeline.js';

/**
 * Every envelope in a file, in order, with what an editor, a mailer or a secret store did to it undone. A
 * damaged envelope is reported in its place and hides no other. If there is none at all, the error says what the input
 * seems to be instead; past a limit it is `limit-exceeded`.
 *
 * @param input The file, or its chunks: a list of any length then takes little memory.
 * @param keyLayout The layout of a key line's blob, which tells where a damaged line's key ends.
 */
export function* findEnvelopes(
  input: TextInput | Iterable<Uint8Array>,
  keyLayout: Codec<unknown> = rest,
): Generator<Found> {
  const { start, chunks } = isChunked(input) ? readStart(input) : { start: input, chunks: undefined };
  yield* envelopesOf(start, keyLayout, chunks && refillFrom(decodeChunks(chunks)));
}

function isChunked(input: TextInput | Iterable<Uint8Array>): input is Iterable<Uint8Array> {
  return typeof input === 'object' && input !== null && !ArrayBuffer.isView(input) && Symbol.iterator in input;
}

/** Reads enough to hold any file of one key. `chunks` is the whole input again, if there is more than that. */
function readStart(input: Iterable<Uint8Array>): { start: Uint8Array; chunks?: Iterable<Uint8Array> } {
  const iterator = input[Symbol.iterator]();
  const writer = new Writer();
  while (writer.length <= MAX_ITEM_LENGTH) {
    const next = iterator.next();
    if (next.done) return { start: writer.toBytes() };
    writer.writeBytes(next.value);
  }
  const start = writer.toBytes();
  function* chunks(): Generator<Uint8Array> {
    yield start;
    yield* { [Symbol.iterator]: () => iterator };
  }
  return { start, chunks: chunks() };
}
