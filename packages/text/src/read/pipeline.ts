// A file goes one way through four stages: decode, undo what happened in transit, find, and identify by content.
import { type Codec, SshwireError } from '@sshwire/wire';
import type { TextInput } from '../input.js';
import { MAX_ITEM_LENGTH } from '../limits.js';
import { Lines, type Refill } from './decode/lines.js';
import { decodeFile } from './decode/wrappings.js';
import { whyNothingIsFound } from './diagnoses.js';
import { findJsonKeys } from './find/json.js';
import { findInPassage, withTextAbove } from './find/passage.js';
import type { Found } from './found.js';
import { identify } from './identify/identify.js';
import { intactKeyOn, isIntactBlock, isPlainComment } from './intact.js';
import { undoTransit } from './undo/undoings.js';

// Together these end endless input that holds no key.
const MAX_IDLE_LINES = 100_000;
const MAX_IDLE_LENGTH = 8 * MAX_ITEM_LENGTH;

/** @param refill Gives the whole file, if `start` is only its beginning. */
export function* envelopesOf(start: TextInput, layout: Codec<unknown>, refill?: Refill): Generator<Found> {
  const { binary, text, undone } = decodeFile(start);
  const whole = binary ? [binary] : text.trimStart().startsWith('{') ? findJsonKeys(text) : [];
  let isEmpty = true;
  for (const found of whole.length > 0 ? whole : inText(new Lines(refill ? '' : text, refill), layout)) {
    isEmpty = false;
    yield identify(noting(undone, found));
  }
  if (isEmpty) throw whyNothingIsFound(text);
}

/** Intact key lines take the short way. From any other line on, a passage is gathered and takes the long one. */
function* inText(lines: Lines, layout: Codec<unknown>): Generator<Found> {
  const above: string[] = [];
  let lastFound = { line: 0, offset: 0 };
  for (let line = lines.next(); line !== undefined; line = lines.next()) {
    const number = lines.number;
    const key = intactKeyOn(line, lines, layout);
    const finds = key
      ? [withTextAbove(key, above)]
      : isPlainComment(line)
        ? []
        : inPassage(lines.passageFrom(line), number, layout, above);
    for (const found of finds) {
      lastFound = { line: lines.number, offset: lines.offset };
      yield found;
    }
    if (lines.number - lastFound.line > MAX_IDLE_LINES || lines.offset - lastFound.offset > MAX_IDLE_LENGTH) {
      throw new SshwireError('limit-exceeded', 'there is no key within the limit of 100,000 lines or 8 MiB', {
        line: lines.number,
      });
    }
  }
}

function* inPassage(passage: string, firstLine: number, layout: Codec<unknown>, above: string[]): Generator<Found> {
  const { text, undone } = isIntactBlock(passage) ? { text: passage, undone: [] } : undoTransit(passage, layout);
  for (const found of findInPassage(text, firstLine, layout, above)) yield noting(undone, found);
}

function noting(undone: readonly string[], found: Found): Found {
  return undone.length > 0 ? { ...found, undone: [...undone, ...(found.undone ?? [])] } : found;
}
