import type { Codec } from '@sshwire/wire';
import { base64LengthOfKey } from '../key-length.js';
import { type KeyLineFields, keyLineFields } from '../key-line-fields.js';
import { type Below, type Rewritten, rewriteLines } from './rewrite.js';

const PIECE = /^([A-Za-z0-9+/]+={0,2}|={1,2})(?:\s+|$)/;
/** A comment, a key, a list's item, or a field such as `Passphrase: …`. */
const OTHER_START = /^(?:#|-[- ]|ssh-|ecdsa-|sk-|PuTTY-|[\w ]{1,64}(?::\s|:$|=))/;
const MAX_LINES = 1024;
const MAX_DATA_LENGTH = 65_536;

interface Piece {
  /** How many lines it lies below the key's first. */
  readonly depth: number;
  /** All the base64 up to its end. */
  readonly data: string;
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
  if (!last) {
    // YAML folds a long value before its comment, and indents that.
    const next = below(1) ?? '';
    return fields.isValue && /^\s+\S/.test(next) && isComment(next)
      ? { text: `${line} ${next.trim()}`, taken: 1 }
      : undefined;
  }
  // A cut at a fixed column, rather than between words, may fall inside the comment too.
  const isCutAtColumn = fields.data !== '' && below(last.depth)?.trim().length === line.length;
  const next = last.rest === '' || isCutAtColumn ? below(last.depth + 1) : undefined;
  const more = next !== undefined && isComment(next) ? next.replace(/^\s{2,}/, '') : '';
  return { text: `${fields.type} ${last.data} ${last.rest}${more}`, taken: last.depth + (more === '' ? 0 : 1) };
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
    pieces.push({ depth, data, rest: line.slice(whole.length) });
    if (whole.length < line.length) break;
  }
  return pieces;
}

function isComment(line: string): boolean {
  return !OTHER_START.test(line.trim()) && !keyLineFields(line.trim())?.data;
}
