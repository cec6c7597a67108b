// A key has no checksum, so a line is mended only where that completes its key exactly, and in one way alone.
import { type Codec, rest } from '@sshwire/wire';
import { padded } from '../../base64.js';
import { base64LengthOfKey } from '../key-length.js';
import { LEAD } from '../key-line-fields.js';
import { couldBeWord } from '../neighbours.js';
import { rewriteLines } from './rewrite.js';

/** No real key is shorter. */
const SPACED_LINE = /^([\w@.+-]{1,128}\s+)((A ?A ?A ?A[A-Za-z0-9+/ ]{60,}).*)/s;
const LONG_PIECE = / [^ ]{16}/;

interface Reading {
  /** The key's base64 as the line has it, without padding. */
  readonly key: string;
  readonly comment: string;
}

/** Mends key lines in which each space inside the base64 stands for `filler`. */
export function fillSpaces(text: string, layout: Codec<unknown>, filler: '+' | ''): string {
  return mendLines(text, layout, filler, ({ key }, _, rival) => key.includes(' ') && !rival);
}

export function padKeyLines(text: string, layout: Codec<unknown>): string {
  return mendLines(text, layout, '', ({ key }, fields) => !key.includes(' ') && !fields.startsWith(padded(key)));
}

function mendLines(
  text: string,
  layout: Codec<unknown>,
  filler: string,
  isWanted: (reading: Reading, fields: string, rival: Reading | undefined) => boolean,
): string {
  // Without a layout, nothing says where a key ends.
  if (layout === rest) return text;
  return rewriteLines(text, (line) => {
    const [, type, fields = '', spaced = ''] = SPACED_LINE.exec(line) ?? SPACED_LINE.exec(line.replace(LEAD, '')) ?? [];
    const reading = type && read(fields, spaced, filler, layout);
    if (!reading || !isWanted(reading, fields, read(fields, spaced, filler ? '' : '+', layout))) return undefined;
    return { text: `${type}${padded(reading.key.replaceAll(' ', filler))} ${reading.comment}` };
  });
}

/** Where the key ends if its spaces stand for `filler`, provided that a word ends there too. */
function read(fields: string, spaced: string, filler: string, layout: Codec<unknown>): Reading | undefined {
  const length = base64LengthOfKey(spaced.replaceAll(' ', filler), layout) ?? 0;
  let end = 0;
  for (let count = 0; count < length; end++) count += spaced[end] === ' ' ? filler.length : 1;
  const key = spaced.slice(0, end);
  const [, padding, comment] = /^((?: ?=){0,2})(?:\s|$)(.*)/s.exec(fields.slice(end)) ?? [];
  if (comment === undefined || (filler && key.includes('+'))) return undefined;
  // A key that was cut short could be completed by the first words of its comment.
  const isSure = LONG_PIECE.test(key) && !couldBeWord(key.slice(key.lastIndexOf(' ') + 1));
  return padding || !key.includes(' ') || isSure ? { key, comment } : undefined;
}
