import { type Codec, SshwireError } from '@sshwire/wire';
import { isBytes } from '@sshwire/wire/bytes';
import { decodeInput, type TextInput } from '../input.js';
import { MAX_ITEM_LENGTH } from '../limits.js';
import { unflattenFile } from '../repair/escapes.js';
import { findBinary } from './binary.js';
import type { Found } from './found.js';
import { findJsonKeys } from './json.js';
import { Lines } from './lines.js';
import { whyNothingIsFound } from './nothing.js';
import { type Batch, findOnLine } from './on-line.js';

// Together these end endless input that holds no key.
const MAX_IDLE_LINES = 100_000;
const MAX_IDLE_LENGTH = 8 * MAX_ITEM_LENGTH;

/** Hands out the envelopes of a file one by one. */
export class Scanner {
  readonly #keyLayout: Codec<unknown>;
  readonly #text: string;
  #lines: Lines;
  #batch: Batch;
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

  /** The whole file may be flattened, and a JWK may have text around it. */
  #lastResort(): Found {
    const text = this.#text.length > MAX_ITEM_LENGTH ? '' : this.#text;
    const restored = unflattenFile(text);
    this.#lines = new Lines(restored);
    this.#batch = findJsonKeys(text.slice(text.indexOf('{'), text.lastIndexOf('}') + 1)).values();
    const found = this.#batch.next().value ?? (restored === text ? undefined : this.#findMore());
    if (!found) throw whyNothingIsFound(this.#text);
    return found;
  }
}
