import { type Codec, Reader, SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { decodeBase64 } from '../base64.js';
import type { Lines } from '../scan/lines.js';
import { type KeyLineFields, keyLineFields } from './key-line-fields.js';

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

/**
 * Joins a key line that a mailer wrapped. A comment can look like base64, so it is `layout` that says where the key
 * ends. Lines are only taken if they complete a key.
 */
export function unwrap(line: string, fields: KeyLineFields, lines: Lines, layout: Codec<unknown>): KeyLineFields {
  if (fields.comment !== '' || fields.prefix !== undefined) return fields;
  const pieces = fields.data.endsWith('=') ? [] : piecesBelow(fields.data, lines);
  const length = pieces.length > 0 ? base64LengthOfKey(pieces.at(-1)?.data ?? '', layout) : undefined;
  const last = pieces.find(({ data }) => data.length === length);
  // YAML folds a long value before its comment, and indents that.
  if (!last)
    return fields.isValue && /^\s/.test(lines.peek() ?? '')
      ? { ...fields, comment: takeCommentLine(lines).trim() }
      : fields;
  // A cut at a fixed column, rather than between words, may fall inside the comment too.
  const isCutAtColumn = fields.data !== '' && lines.peek(last.depth - 1)?.trim().length === line.length;
  lines.skip(last.depth);
  const below = last.rest === '' || isCutAtColumn ? takeCommentLine(lines).replace(/^\s{2,}/, '') : '';
  return { ...fields, data: last.data, comment: (last.rest + below).trim() };
}

function piecesBelow(start: string, lines: Lines): Piece[] {
  const pieces: Piece[] = [];
  let data = start;
  for (let depth = 1; depth <= MAX_LINES && data.length <= MAX_DATA_LENGTH; depth++) {
    const line = lines.peek(depth - 1)?.trim();
    if (line === '') continue;
    const [whole, piece] = PIECE.exec(line ?? '') ?? [];
    if (!line || !whole || !piece || (data === '' && !piece.startsWith('AAAA'))) break;
    data += piece;
    pieces.push({ depth, data, rest: line.slice(whole.length) });
    if (whole.length < line.length || piece.endsWith('=')) break;
  }
  return pieces;
}

function base64LengthOfKey(data: string, layout: Codec<unknown>): number | undefined {
  const length = attempt(() => {
    const reader = new Reader(decodeBase64(data.slice(0, data.length - (data.length % 4))));
    layout.read(reader);
    return reader.offset;
  });
  return length instanceof SshwireError ? undefined : Math.ceil(length / 3) * 4;
}

function takeCommentLine(lines: Lines): string {
  const line = lines.peek()?.trim() ?? '';
  const startsAnother = OTHER_START.test(line) || Boolean(keyLineFields(line)?.data);
  return startsAnother ? '' : (lines.next() ?? '');
}
