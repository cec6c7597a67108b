import type { Codec } from '@sshwire/wire';
import type { Found } from '../found.js';
import { keyLineFields } from '../key-line-fields.js';
import { findBlocks, type Line } from './blocks.js';
import { findJsonKeys } from './json.js';
import { keysOnLine } from './key-lines.js';

/** Options that a wrap or a quote has parted from their key still restrict it. */
const OPTIONS =
  /^(?!\s*#).*?(?:\b(?:command|from|principals|expiry-time|environment|permit\w+)=\\?"|(?:^|[,"])(?:restrict|cert-authority|verify-required|no-[\w-]+)(?:,|\s*$))/;

/** The envelopes in text that needs no more repair. Whatever stands around them is passed over. */
export function* findInPassage(passage: string, firstLine: number, layout: Codec<unknown>): Generator<Found> {
  // The next line is the last, so that a block can take its own off the end.
  const lines = numbered(passage, firstLine).reverse();
  let isEmpty = true;
  let options: string | undefined;
  for (let line = lines.pop(); line; line = lines.pop()) {
    for (const found of findOn(line, lines, layout)) {
      isEmpty = false;
      yield options && 'type' in found.envelope ? { ...found, prefix: found.prefix ?? options } : found;
      options = undefined;
    }
    if (OPTIONS.test(line.text) && !keyLineFields(line.text.trim())?.data) options = line.text.trim();
  }
  if (isEmpty) yield* findJsonKeys(passage);
}

function* findOn({ text, number }: Line, below: Line[], layout: Codec<unknown>): Generator<Found> {
  const line = text.trim();
  if (line === '' || line.startsWith('#')) return;
  const fields = keyLineFields(line);
  const rest = fields ? yield* keysOnLine(line, fields, number, layout) : line;
  yield* findBlocks({ text: rest, number }, below);
}

/** A CR is a line break that an undoing restored, within one line of the file. */
function numbered(passage: string, firstLine: number): Line[] {
  return passage
    .split('\n')
    .flatMap((line, index) => line.split('\r').map((text) => ({ text, number: firstLine + index })));
}
