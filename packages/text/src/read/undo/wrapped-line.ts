import type { Codec } from '@sshwire/wire';
import { base64LengthOfKey } from '../key-length.js';
import { type KeyLineFields, keyLineFields } from '../key-line-fields.js';
import { couldBeWord, OPTIONS } from '../neighbours.js';
import { type Below, type Rewritten, rewriteLines } from './rewrite.js';

const PIECE = /^([A-Za-z0-9+/]+={0,2}|={1,2})(?:\s+|$)/;
/** A comment, a key, a list's item, or a field such as `Passphrase: …`. */
const OTHER_START = /^(?:#|-[- ]|ssh-|ecdsa-|sk-|PuTTY-|[\w ]{1,64}(?::\s|:$|=))/;
/** The whole of ssh-keygen's usual comment, so what stands before it is seldom a part of that. */
const ADDRESS = /^[\w.-]+@\S+$/;
const PLAIN_WORD = /^[A-Z]?[a-z]{3,}\d*$/;
const MAX_LINES = 1024;
const MAX_DATA_LENGTH = 65_536;

interface Piece {
  /** How many lines it lies below the key's first. */
  readonly depth: number;
  /** All the base64 up to its end. */
  readonly data: string;
  readonly own: string;
  readonly rest: string;
}

/** Joins each key line that a mailer wrapped. Lines are only taken if they complete a key. */
export function unwrap(text: string, layout: Codec<unknown>): string {
  return rewriteLines(text, (line, below) => {
    const fields = keyLineFields(line);
    return fields?.comment === '' && fields.prefix === undefined ? unwrapLine(line, fields, below, layout) : undefined;
  });
}

function unwrapLine(line: string, fields: KeyLineFields, below: Below, layout: Codec<unknown>): Rewritten | undefined {
  const pieces = fields.data.endsWith('=') ? [] : piecesBelow(fields.data, below);
  const length = pieces.length > 0 ? base64LengthOfKey(pieces.at(-1)?.data ?? '', layout) : undefined;
  const last = pieces.findLast(({ data }) => data.replace(/=.*/, '').length === length);
  // The first piece of a key that is cut short, so that it is reported.
  if (!last && pieces[0] && fields.data === '') return { text: `${line} ${pieces[0].data}`, taken: pieces[0].depth };
  if (!last) {
    // YAML folds a long value before its comment, and indents that.
    const next = below(1) ?? '';
    return fields.isValue && /^\s+\S/.test(next) && isComment(below, 1)
      ? { text: `${line} ${next.trim()}`, taken: 1 }
      : undefined;
  }
  // A key that was cut short could be completed by its comment. The space stays, and the key is reported.
  const isWord = ADDRESS.test(last.rest) ? PLAIN_WORD.test(last.own) : couldBeWord(last.own);
  const data = isWord ? `${last.data.slice(0, -last.own.length)} ${last.own}` : last.data;
  // A cut at a fixed column, rather than between words, may fall inside the comment too.
  const isCutAtColumn = fields.data !== '' && below(last.depth)?.trim().length === line.length;
  const next = last.rest === '' || isCutAtColumn ? below(last.depth + 1) : undefined;
  const more = next !== undefined && isComment(below, last.depth + 1) ? next.replace(/^\s{2,}/, '') : '';
  return { text: `${fields.type} ${data} ${last.rest}${more}`, taken: last.depth + (more === '' ? 0 : 1) };
}

function piecesBelow(start: string, below: Below): Piece[] {
  const pieces: Piece[] = [];
  let data = start;
  for (let depth = 1; depth <= MAX_LINES && data.length <= MAX_DATA_LENGTH; depth++) {
    const line = below(depth)?.trim();
    if (line === '') continue;
    const [whole, piece] = PIECE.exec(line ?? '') ?? [];
    if (!line || !whole || !piece || (data === '' && !piece.startsWith('AAAA'))) break;
    if (data.endsWith('=') && piece !== '=') break;
    data += piece;
    pieces.push({ depth, data, own: piece, rest: line.slice(whole.length) });
    if (whole.length < line.length) break;
  }
  return pieces;
}

/** What may be the options of a key further down counts only if it is the last. */
function isComment(below: Below, depth: number): boolean {
  const line = below(depth)?.trim() ?? '';
  const isLast = below(depth + 2) === undefined;
  return !OTHER_START.test(line) && !keyLineFields(line)?.data && (!OPTIONS.test(line) || isLast);
}
