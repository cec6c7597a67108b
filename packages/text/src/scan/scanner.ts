import { type Codec, SshwireError } from '@sshwire/wire';
import { isBytes } from '@sshwire/wire/bytes';
import { attempt } from '@sshwire/wire/support';
import { decodePublicBase64 } from '../base64.js';
import type { KeyLine } from '../envelopes/key-line.js';
import { decodeInput, type TextInput } from '../input.js';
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
const MAX_IDLE_LENGTH = 8 * MAX_ITEM_LENGTH;

const PRIVATE_OPENING = /-{4}[- ]BEGIN [A-Z0-9 ]{0,32}PRIVATE KEY|PuTTY-User-Key-File-/;

/** Hands out the envelopes of a file one by one. */
export class Scanner {
  readonly #keyLayout: Codec<unknown>;
  readonly #text: string;
  readonly #lines: Lines;
  #batch: Iterator<Found, undefined>;
  #hasFound = false;

  /** @param chunks The whole file as text, if `start` is only its beginning. */
  constructor(start: TextInput, keyLayout: Codec<unknown>, chunks?: Iterator<string>) {
    const binary = typeof start !== 'string' && isBytes(start) ? findBinary(start) : undefined;
    this.#keyLayout = keyLayout;
    this.#text = binary ? '' : decodeInput(start);
    const whole = binary ? [binary] : findJsonKeys(this.#text);
    this.#batch = whole.values();
    this.#lines = whole.length > 0 ? new Lines('') : new Lines(chunks ? '' : this.#text, chunks);
  }

  next(): Found | undefined {
    const found = this.#batch.next().value ?? this.#findMore() ?? (this.#hasFound ? undefined : this.#lastResort());
    this.#hasFound = true;
    return found;
  }

  #findMore(): Found | undefined {
    const lines = this.#lines;
    const lastFoundLine = lines.number;
    let idleLength = 0;
    for (let line = lines.next(); line !== undefined; line = lines.next()) {
      this.#batch = findOnLine(line.trim(), lines, this.#keyLayout);
      const found = this.#batch.next().value;
      if (found) return found;
      idleLength += line.length;
      if (lines.number - lastFoundLine > MAX_IDLE_LINES || idleLength > MAX_IDLE_LENGTH) {
        throw new SshwireError('limit-exceeded', 'there is no key within the limit of 100,000 lines or 8 MiB', {
          line: lines.number,
        });
      }
    }
    return undefined;
  }

  /** A JWK may have text around it. */
  #lastResort(): Found {
    const text = this.#text;
    this.#batch = findJsonKeys(text.slice(text.indexOf('{'), text.lastIndexOf('}') + 1)).values();
    const found = this.#batch.next().value;
    if (!found) throw whyNothingIsFound(text);
    return found;
  }
}

/** Blocks are read only as they are asked for: each may open on the last line of the one before, without end. */
function findOnLine(text: string, lines: Lines, keyLayout: Codec<unknown>): IterableIterator<Found, undefined> {
  if (text === '' || text.startsWith('#')) return [].values();
  const line = lines.number;
  const fields = keyLineFields(text);
  if (!fields) return findBlocks(text, lines);
  // A private key that has run into a key line must never pass for that line's comment.
  const secretStart = text.includes('--') || text.includes('-K') ? text.search(PRIVATE_OPENING) : -1;
  if (secretStart > 0) return findApart(text.slice(0, secretStart).trim(), text.slice(secretStart), lines, keyLayout);
  const { prefix, type, data, comment } = unwrap(text, fields, lines, keyLayout);
  if (data === '') return [].values();
  const envelope = attempt(
    (): KeyLine => ({ format: 'line', type, body: decodePublicBase64(data), comment: comment || undefined }),
  );
  return [{ holds: contentsOfType(type), line, prefix, envelope }].values();
}

function* findApart(
  keyLine: string,
  opening: string,
  lines: Lines,
  keyLayout: Codec<unknown>,
): Generator<Found, undefined> {
  for (const found of findOnLine(keyLine, new Lines(''), keyLayout)) yield { ...found, line: lines.number };
  yield* findBlocks(opening, lines);
}
