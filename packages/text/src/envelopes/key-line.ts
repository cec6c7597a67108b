import { SshwireError } from '@sshwire/wire';
import { decodePublicBase64, encodeBase64 } from '../base64.js';
import { decodeInput, type TextInput } from '../input.js';
import { requireMatch, requireSingleLine } from '../single-line.js';

/** OpenSSH's one-line form: `type base64 comment`. */
export interface KeyLine {
  readonly format: 'line';
  readonly type: string;
  /** It may be a view of a larger buffer. */
  readonly body: Uint8Array;
  readonly comment?: string | undefined;
}

/** Only a space, a tab or the line's end ends the base64. Other white space in it, such as a CR, is skipped. */
const FIELDS = /^([!-~]+)[ \t]+([!-~\f\v\r]+)(?:[ \t\n](.*))?$/s;

/**
 * Reads exactly what OpenSSH would, with no repair: the reader for lines of trust files. Throws `malformed`, or
 * `truncated` for base64 that is cut short.
 */
export function parseKeyLine(input: TextInput): KeyLine {
  return readKeyLine(typeof input === 'string' ? input : decodeInput(input));
}

export function readKeyLine(text: string): KeyLine {
  const [, type, data, comment] = FIELDS.exec(text) ?? [];
  if (!type || !data) {
    // This names a character that is not ASCII, if that is the fault.
    decodePublicBase64(/^[!-~]+[ \t]+(AAAA[^ \t\n]*)/.exec(text)?.[1] ?? '');
    throw new SshwireError('malformed', 'expected a key type, a space and the key in base64');
  }
  return { format: 'line', type, body: decodePublicBase64(data), comment: comment?.trim() || undefined };
}

/** The line, without a line ending. A line break in the comment, or a blank in the type, is `malformed`. */
export function formatKeyLine({ type, body, comment }: Omit<KeyLine, 'format'>): string {
  const line = `${requireMatch(/^[!-~]+$/, type, 'the key type')} ${encodeBase64(body)}`;
  return comment ? `${line} ${requireSingleLine(comment, 'the comment')}` : line;
}

/**
 * Splits a line at its first blank outside double quotes, as OpenSSH finds the end of a key's options. Inside or out,
 * `\"` is no quote. The rest has no leading blanks, and is empty if a quote stays open. Never fails.
 */
export function splitField(line: string): [field: string, rest: string] {
  let isQuoted = false;
  let end = 0;
  for (; end < line.length && (isQuoted || (line[end] !== ' ' && line[end] !== '\t')); end++) {
    if (line[end] === '\\' && line[end + 1] === '"') end++;
    else if (line[end] === '"') isQuoted = !isQuoted;
  }
  return [line.slice(0, end), line.slice(end).replace(/^[ \t]+/, '')];
}
