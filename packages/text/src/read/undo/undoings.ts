import type { Codec } from '@sshwire/wire';
import { DOUBLED_TYPE } from '../patterns.js';
import { padBlocks, restorePlusesInBlocks } from './block-bodies.js';
import { joinPemHeaders, restoreDashes, restoreMarkers, unflattenBlocks } from './block-layout.js';
import { decodeEntities, decodePercents, decodeQuotedPrintable, removeInvisibles } from './encodings.js';
import { unescapeBlocks, unescapeLines, unflattenComment } from './escapes.js';
import { fillSpaces, padKeyLines } from './key-line-base64.js';
import { unfold, unquote } from './quoted-values.js';
import { unwrap } from './wrapped-line.js';

interface Undoing {
  /** What `inspect` calls it. */
  readonly name: string;
  /** The sign that it happened, unless `undo` looks for that itself. */
  readonly applies?: RegExp;
  readonly undo: (text: string, layout: Codec<unknown>) => string;
}

/** A JSON string inside a quoted mail takes two, and each further round is less likely to be meant. */
const MAX_ROUNDS = 3;

/** In a comment, what looks like damage may be meant as it stands. */
const COMMENT = /(Comment:|\sAAAA[\w+/]{60,}={0,2} )(?:(?!&#).)*/g;
const QUOTED_PRINTABLE =
  /[\w+/-]{12}=(?:3D|2[0D]|0[AD])|=(?:2[0D]|0[AD])[\w+/-]{12}|=3D["\s]|^(?=.{40,76}=\n[\w+/= ]).*(?: AAAA|-MAC|"kty)/m;
const HTML_ENTITY = /[\w+/-]{12}(?:&[#\w;]{2,12};|<br)|&[#\w;]{2,12};\s?(?:[\w+/-]{12}|ssh-|ecdsa-|sk-|----)/;

/** In the order in which they come off: what wrapped the text last goes first. */
export const UNDOINGS: readonly Undoing[] = [
  { name: 'quoted-printable', applies: QUOTED_PRINTABLE, undo: decodeQuotedPrintable },
  { name: 'HTML entities', applies: HTML_ENTITY, undo: decodeEntities },
  {
    name: 'mail quoting',
    applies: /^[ \t]*>.*(?:BEGIN |PuTTY-User|AAAA|"kty")/m,
    undo: (text) => text.replace(/^(?:[ \t]*>){1,16} ?/gm, ''),
  },
  { name: 'URL encoding', undo: decodePercents },
  { name: 'zero-width characters', undo: removeInvisibles },
  { name: 'typographic dashes', undo: restoreDashes },
  { name: 'lost line breaks', applies: /^\s*#[^\n]*\n*$/, undo: unflattenComment },
  { name: 'quotes', undo: (text) => unquote(unfold(text)) },
  { name: 'damaged BEGIN or END lines', undo: restoreMarkers },
  { name: 'escaped line breaks', undo: (text) => unescapeLines(unescapeBlocks(text)) },
  { name: 'lost line breaks', undo: unflattenBlocks },
  { name: 'split PEM headers', undo: joinPemHeaders },
  { name: 'a key type written twice', undo: (text) => text.replace(DOUBLED_TYPE, '') },
  // From here on, they decide where a key's base64 ends.
  { name: 'line wrapping', undo: unwrap },
  { name: '+ turned into spaces', undo: (text, layout) => fillSpaces(restorePlusesInBlocks(text), layout, '+') },
  { name: 'a stray space', undo: (text, layout) => fillSpaces(text, layout, '') },
  { name: 'lost = padding', undo: (text, layout) => padKeyLines(padBlocks(text), layout) },
];

/** The text as it was before its journey, and the names of what was undone. */
export function undoTransit(
  damaged: string,
  layout: Codec<unknown>,
  undoings: readonly Undoing[] = UNDOINGS,
): { text: string; undone: string[] } {
  const undone = new Set<string>();
  let text = damaged;
  for (let round = 0, before = ''; round < MAX_ROUNDS && text !== before; round++) {
    before = text;
    for (const { name, applies, undo } of undoings) {
      const result = applies?.test(text.replace(COMMENT, '$1')) === false ? text : undo(text, layout);
      if (result !== text) undone.add(name);
      text = result;
    }
  }
  return { text, undone: [...undone] };
}
