import type { KeyLineFields } from '../key-line-fields.js';
import { longRunIn } from '../neighbours.js';

export const ANOTHER_KEY: RegExp = /(?:ssh|ecdsa|sk)-[\w@.-]{1,64}\s+AAAA/;
/** Elsewhere, as in `CORP\nina`, a backslash is text. */
const ESCAPED_BREAK = /(?:[\\`]r)?[\\`]n(?=$|[\\`][rn]|#|[A-Z_]{1,64}=|ssh-|ecdsa-|sk-|--|PuTTY-)/;
/** How a private key starts: as a block, a PPK file, a block without its first line, or a JWK. */
const SECRET =
  /-{4}[- ]BEGIN [A-Z0-9 ]{0,32}PRIVATE KEY|PuTTY-User-Key-File-|b3BlbnNzaC1|MI[G-I][\w+/]{61}|\{\s{0,8}"(?:kty|crv|[dnx])"/;
const NEXT_LINE = new RegExp([ANOTHER_KEY, ESCAPED_BREAK, SECRET].map(({ source }) => source).join('|'));

export function isOnlyComment(comment: string): boolean {
  return !NEXT_LINE.test(comment) && longRunIn(comment) === undefined;
}

/** Where the next line starts, if it has run into a key line. It must never pass for that key's comment. */
export function runOnStart(line: string, { data, comment }: KeyLineFields): number | undefined {
  if (!/[-\\`]/.test(data) && isOnlyComment(comment)) return undefined;
  const commentStart = line.length - comment.length;
  const start = line.lastIndexOf(data, commentStart - data.length);
  const offset = line.slice(start).search(NEXT_LINE);
  const end = offset > 0 ? start + offset : undefined;
  const run = longRunIn(line.slice(commentStart, end));
  return run === undefined ? end : commentStart + run;
}
