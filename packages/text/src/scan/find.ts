import { attempt, type Codec, rest, SshwireError, Writer } from '@sshwire/wire';
import { isBytes } from '@sshwire/wire/bytes';
import { decodeBase64 } from '../base64.js';
import type { KeyLine } from '../envelopes/key-line.js';
import { decodeChunks, decodeInput, type TextInput } from '../input.js';
import { MAX_ITEM_LENGTH } from '../limits.js';
import { keyLineFields } from '../repair/key-line-fields.js';
import { unwrap } from '../repair/wrapped-line.js';
import { findBinary } from './binary.js';
import { findBlocks } from './blocks.js';
import { contentsOfType, type Found } from './found.js';
import { findJsonKeys } from './json.js';
import { Lines } from './lines.js';
import { whyNothingIsFound } from './nothing.js';

// Together these end endless input that holds no key.
const MAX_IDLE_LINES = 100_000;
const MAX_IDLE_LENGTH = 16 * MAX_ITEM_LENGTH;

const PRIVATE_OPENING = /-{4}[- ]BEGIN [A-Z0-9 ]{0,32}PRIVATE KEY|PuTTY-User-Key-File-/;

const CHUNK_LENGTH = 65_536;

/**
 * Every envelope in a file, in order, repaired where an editor, a mailer or a secret store has changed its layout. A
 * damaged envelope is reported in its place and hides no other. If there is none at all, the error says what the input
 * seems to be instead; past a limit it is `limit-exceeded`.
 *
 * @param input The file, or its chunks: a list of any length then takes little memory.
 * @param keyLayout The layout of a key line's blob, which tells where a wrapped line ends.
 */
export function* findEnvelopes(
  input: TextInput | Iterable<Uint8Array>,
  keyLayout: Codec<unknown> = rest,
): Generator<Found> {
  const { start, chunks } = isChunked(input) ? readStart(input) : { start: input, chunks: undefined };
  const binary = isBytes(start) ? findBinary(start) : undefined;
  if (binary) return yield binary;
  const text = decodeInput(start);
  const jsonKeys = findJsonKeys(text);
  if (jsonKeys.length > 0) return yield* jsonKeys;
  const count = yield* findInLines(new Lines(chunks ? decodeChunks(chunks) : slices(text)), keyLayout);
  if (count > 0) return;
  const surrounded = findJsonKeys(text.slice(text.indexOf('{'), text.lastIndexOf('}') + 1));
  if (surrounded.length === 0) throw whyNothingIsFound(text);
  yield* surrounded;
}

function* findInLines(lines: Lines, keyLayout: Codec<unknown>): Generator<Found, number> {
  let count = 0;
  let lastFoundLine = 0;
  let idleLength = 0;
  for (let line = lines.next(); line !== undefined; line = lines.next()) {
    idleLength += line.length;
    for (const found of findOnLine(line.trim(), lines, keyLayout)) {
      count++;
      lastFoundLine = lines.number;
      idleLength = 0;
      yield found;
    }
    if (lines.number - lastFoundLine > MAX_IDLE_LINES || idleLength > MAX_IDLE_LENGTH) {
      throw new SshwireError('limit-exceeded', 'there is no key within the limit of 100,000 lines or 16 MiB', {
        line: lines.number,
      });
    }
  }
  return count;
}

function findOnLine(text: string, lines: Lines, keyLayout: Codec<unknown>): Iterable<Found> {
  if (text === '' || text.startsWith('#')) return [];
  const line = lines.number;
  // A private key that has run into a key line must never pass for that line's comment.
  const secretStart = text.search(PRIVATE_OPENING);
  if (secretStart > 0)
    return [
      ...findOnLine(text.slice(0, secretStart).trim(), new Lines([]), keyLayout),
      ...findBlocks(text.slice(secretStart), lines),
    ].map((found) => ({ ...found, line }));
  const fields = keyLineFields(text);
  if (!fields) return findBlocks(text, lines);
  const { prefix, type, data, comment } = unwrap(text, fields, lines, keyLayout);
  if (data === '') return [];
  const envelope = attempt(
    (): KeyLine => ({ format: 'line', type, body: decodeBase64(data), comment: comment || undefined }),
  );
  return [{ holds: contentsOfType(type), line, prefix, envelope }];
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

/** Splitting a long text at once would hold all its lines in memory. */
function slices(text: string): string[] {
  const parts: string[] = [];
  for (let start = 0; start < text.length; start += CHUNK_LENGTH) parts.push(text.slice(start, start + CHUNK_LENGTH));
  return parts;
}
