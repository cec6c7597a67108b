import { type Codec, SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { decodePublicBase64 } from '../base64.js';
import type { KeyLine } from '../envelopes/key-line.js';
import { type KeyLineFields, keyLineFields } from '../repair/key-line-fields.js';
import { unfold, unquote } from '../repair/quoted-values.js';
import { ANOTHER_KEY, runOnStart } from '../repair/run-on.js';
import { unwrap } from '../repair/wrapped-line.js';
import { findBlocks } from './blocks.js';
import { contentsOfType, type Found } from './found.js';
import type { Lines } from './lines.js';

/** Read only as they are asked for: each block may open on the last line of the one before, without end. */
export type Batch = Iterator<Found, undefined>;

/** The envelopes that start on a trimmed line. Those in quotes are put back into `lines`, bare. */
export function findOnLine(line: string, lines: Lines, keyLayout: Codec<unknown>): Batch {
  if (line === '' || line.startsWith('#')) return [].values();
  const text = unfold(line, lines);
  const fields = keyLineFields(text);
  if (fields) {
    const cut = runOnStart(text, fields);
    if (cut !== undefined) return findApart(text.slice(0, cut).trim(), text.slice(cut), lines);
    return keyIn(lines.number, unwrap(text, fields, lines, keyLayout)).values();
  }
  const parts = lines.isInserted ? [] : unquote(text, lines);
  lines.insert(parts);
  return parts.length > 0 ? [].values() : findBlocks(text, lines);
}

function keyIn(line: number, { prefix, type, data, comment }: KeyLineFields): Found[] {
  if (data === '') return [];
  const envelope = attempt(
    (): KeyLine => ({ format: 'line', type, body: decodePublicBase64(data), comment: comment || undefined }),
  );
  return [{ holds: contentsOfType(type), line, prefix, envelope }];
}

function* findApart(first: string, rest: string, lines: Lines): Generator<Found, undefined> {
  const line = lines.number;
  const fields = keyLineFields(first);
  if (fields) yield* keyIn(line, fields);
  // To OpenSSH it is a comment, so it is reported and never read.
  if (ANOTHER_KEY.test(rest)) {
    const envelope = new SshwireError('malformed', 'several keys have run together; give each its own line');
    yield { holds: contentsOfType(fields?.type ?? ''), line, envelope };
  }
  yield* findBlocks(rest, lines);
}
