import type { Lines } from '../scan/lines.js';
import { unescapeOnce } from './escapes.js';

/** A quote before a key, unless it opens an option of authorized_keys. */
const OPENING =
  /(?<!\\|\b(?:command|environment|from|principals)=)(["'`\u201c])(?=\s?\w{1,64}[-@][\w@.+-]{1,128}\s{1,8}AAAA)/g;
/** People paste a comment with quotes of its own between quotes, so only what follows tells the closing one. */
const CLOSING = /(?<!\\)["'`\u201d](?=\s{0,8}(?:[,;)}\]#>|]|$)|\s\w{1,64}=)|"$/gm;
const YAML_OPENING = /^(?:- )?(?:[\w."-]+: )?"(?!.*[^\\]")/;
const MAX_LINES = 256;
const MAX_LENGTH = 65_536;

/** YAML breaks a long value in double quotes with backslashes. This joins the pieces. */
export function unfold(line: string, lines: Lines): string {
  if (!line.endsWith('\\') || !YAML_OPENING.test(line)) return line;
  let text = line;
  for (let count = 0; count < MAX_LINES && text.length < MAX_LENGTH && text.endsWith('\\'); count++) {
    text = text.slice(0, -1) + (lines.next() ?? '').trim().replace(/^\\ /, ' ');
  }
  return text;
}

/** The lines inside each quoted key of a line of JSON, YAML or a script, and the text around them; or none. */
export function unquote(line: string, lines: Lines): string[] {
  const parts: string[] = [];
  let end = 0;
  for (const { index, 1: quote = '' } of line.matchAll(OPENING)) {
    if (index < end) continue;
    const closing = closingIn(line, index + 1, quote);
    const value = line.slice(index + 1, closing) + (closing === undefined ? takeRest(lines, quote) : '');
    parts.push(line.slice(end, index), unescaped(value, quote));
    end = (closing ?? line.length) + 1;
  }
  return end > 0 ? [...parts, line.slice(end)].join('\n').split(/\r\n?|\n/) : [];
}

function closingIn(text: string, start: number, quote: string): number | undefined {
  for (const { index, 0: found } of text.slice(start).matchAll(CLOSING)) {
    if (found === quote.replace('\u201c', '\u201d')) return start + index;
  }
  return undefined;
}

/** What remains of a value that closes on a later line. To YAML, a break before an indented line is a space. */
function takeRest(lines: Lines, quote: string): string {
  let rest = '';
  for (let depth = 0; depth < MAX_LINES && rest.length < MAX_LENGTH; depth++) {
    const line = lines.peek(depth) ?? '';
    const closing = line.includes(quote) ? closingIn(line, 0, quote) : undefined;
    rest += (/^\s/.test(line) ? ' ' : '\n') + line.slice(0, closing).trim();
    if (line.includes(quote) && closing === undefined) break;
    if (closing === undefined) continue;
    lines.skip(depth + 1);
    return rest;
  }
  return '';
}

function unescaped(value: string, quote: string): string {
  if (quote === "'") return value.replaceAll("''", "'");
  // Only a value that a program escaped has these; in any other, a backslash is part of the comment.
  return /\\(?:[\\"/]|u[0-9a-fA-F]{4}|[nr]$)|^\S+ \S+\\/.test(value) ? unescapeOnce(value) : value;
}
