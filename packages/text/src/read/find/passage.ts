import type { Codec } from '@sshwire/wire';
import type { Found } from '../found.js';
import { keyLineFields, LEAD } from '../key-line-fields.js';
import { doubtfulAbove } from '../neighbours.js';
import { findBlocks, type Line } from './blocks.js';
import { findJsonKeys } from './json.js';
import { keysOnLine } from './key-lines.js';

/**
 * The envelopes in text that needs no more repair. Whatever stands around them is passed over.
 *
 * @param above The lines since the last envelope, which this keeps up to date.
 */
export function* findInPassage(
  passage: string,
  firstLine: number,
  layout: Codec<unknown>,
  above: string[],
): Generator<Found> {
  // The next line is the last, so that a block can take its own off the end.
  const lines = numbered(passage, firstLine).reverse();
  let isEmpty = true;
  for (let line = lines.pop(); line; line = lines.pop()) {
    const text = line.text.trim();
    const finds = [...findOn(line, lines, layout)];
    if (finds.length === 0) above.push(text);
    else if (keyLineFields(text)?.isValue) above.push(LEAD.exec(text)?.[0].trim() ?? '');
    for (const found of finds) yield withTextAbove(found, above);
    isEmpty &&= finds.length === 0;
  }
  if (isEmpty) yield* findJsonKeys(passage);
}

/** Options that a wrap or a quote has parted from their key still restrict it. This empties `above`. */
export function withTextAbove(found: Found, above: string[]): Found {
  const prefix = 'type' in found.envelope && found.prefix === undefined ? doubtfulAbove(above) : undefined;
  above.length = 0;
  return prefix === undefined ? found : { ...found, prefix, isPrefixAbove: true };
}

function* findOn({ text, number }: Line, below: Line[], layout: Codec<unknown>): Generator<Found> {
  const line = text.trim();
  if (line.startsWith('#')) return;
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
