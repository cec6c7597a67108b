import { type Codec, SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { decodePublicBase64 } from '../../base64.js';
import type { KeyLine } from '../../envelopes/key-line.js';
import { contentsOfType, type Found } from '../found.js';
import { isCutShort } from '../key-length.js';
import { type KeyLineFields, keyLineFields } from '../key-line-fields.js';
import { ANOTHER_KEY, runOnStart } from './run-on.js';

const BASE64_WORD = /^[A-Za-z0-9+/]+={0,2}(?:\s|$)/;

export function keyOf(
  { prefix, type, data, comment }: KeyLineFields,
  line: number,
): Found & { readonly envelope: KeyLine | SshwireError } {
  const envelope = attempt(
    (): KeyLine => ({ format: 'line', type, body: decodePublicBase64(data), comment: comment || undefined }),
  );
  return { holds: contentsOfType(type), line, prefix, envelope };
}

/** Yields the key on a line, and returns whatever has run into that line. */
export function* keysOnLine(
  text: string,
  whole: KeyLineFields,
  line: number,
  layout: Codec<unknown>,
): Generator<Found, string> {
  const cut = runOnStart(text, whole);
  const fields = cut === undefined ? whole : keyLineFields(text.slice(0, cut).trim());
  const rest = cut === undefined ? '' : text.slice(cut);
  const fault = (code: 'malformed' | 'truncated', reason: string): Found => ({
    holds: contentsOfType(whole.type),
    line,
    envelope: new SshwireError(code, reason),
  });
  if (fields?.data && BASE64_WORD.test(fields.comment) && isCutShort(fields.data, layout)) {
    yield {
      ...fault(
        'truncated',
        'the key has a line break or space inside its base64, or is cut short; copy all of it again',
      ),
      prefix: fields.prefix,
    };
  } else if (fields?.data) {
    yield {
      ...keyOf(fields, line),
      ...(/[\w+/]{43}/.test(rest) && { undone: ['base64 in the comment, which is left out'] }),
    };
  }
  // To OpenSSH it is a comment, so it is reported and never read.
  if (ANOTHER_KEY.test(rest)) yield fault('malformed', 'several keys have run together; give each its own line');
  return rest;
}
