import { keyLineFields } from '../key-line-fields.js';
import { unescapeOnce } from './escapes.js';
import { type Below, type Rewritten, rewriteLines } from './rewrite.js';

/**
 * A quote before a key, unless it opens an option of authorized_keys. One before a blank may close an option, so it counts only in
 * JSON: at a value's start, or after an option that will be seen above the key.
 */
const OPENING =
  /(?<!\\|\b(?:command|environment|from|principals)=)(["'`\u201c])(?=(?:(?<=\w": ?"(?:(?:command|environment|from|principals)=.{1,128}\w")?) )?\w{1,64}[-@][\w@.+-]{1,128}\s{1,8}AAAA)/gi;
/** People paste a comment with quotes of its own between quotes, so only what follows tells the closing one. */
const CLOSING = /(?<!\\)["'`\u201d](?=\s{0,8}(?:[,;)}\]#>|]|$)|\s\w{1,64}=)|"$/gm;
const YAML_OPENING = /^(?:- )?(?:[\w."-]+: )?"(?!.*[^\\]")/;
const MAX_LINES = 256;
const MAX_LENGTH = 65_536;

/** YAML breaks a long value in double quotes with backslashes. This joins the pieces. */
export function unfold(text: string): string {
  return rewriteLines(text, (line, below) => {
    if (!line.endsWith('\\') || !YAML_OPENING.test(line)) return undefined;
    let [joined, taken] = [line, 0];
    while (taken < MAX_LINES && joined.length < MAX_LENGTH && joined.endsWith('\\') && below(taken + 1) !== undefined) {
      joined = joined.slice(0, -1) + below(++taken)?.trim().replace(/^\\ /, ' ');
    }
    return { text: joined, taken };
  });
}

/** Gives each quoted key in JSON, YAML or a script a line of its own. A key line stays, whatever its options quote. */
export function unquote(text: string): string {
  return rewriteLines(text, (line, below) => (keyLineFields(line) ? undefined : unquoteLine(line, below)));
}

function unquoteLine(line: string, below: Below): Rewritten | undefined {
  const parts: string[] = [];
  let [end, taken] = [0, 0];
  for (const { index, 1: quote = '' } of line.matchAll(OPENING)) {
    if (index < end) continue;
    const closing = closingIn(line, index + 1, quote);
    const rest = closing === undefined ? restOfValue(below, quote) : undefined;
    parts.push(line.slice(end, index), unescaped(line.slice(index + 1, closing) + (rest?.text ?? ''), quote));
    end = (closing ?? line.length) + 1;
    taken = rest?.taken ?? 0;
  }
  return end > 0 ? { text: [...parts, line.slice(end)].join('\n'), taken } : undefined;
}

function closingIn(text: string, start: number, quote: string): number | undefined {
  for (const { index, 0: found } of text.slice(start).matchAll(CLOSING)) {
    if (found === quote.replace('\u201c', '\u201d')) return start + index;
  }
  return undefined;
}

/** What remains of a value that closes on a later line. To YAML, a break before an indented line is a space. */
function restOfValue(below: Below, quote: string): Rewritten | undefined {
  let text = '';
  for (let depth = 1; depth <= MAX_LINES && text.length < MAX_LENGTH; depth++) {
    const line = below(depth) ?? '';
    const closing = line.includes(quote) ? closingIn(line, 0, quote) : undefined;
    text += (/^\s/.test(line) ? ' ' : '\n') + line.slice(0, closing).trim();
    if (line.includes(quote)) return closing === undefined ? undefined : { text, taken: depth };
  }
  return undefined;
}

function unescaped(value: string, quote: string): string {
  if (quote === "'") return value.replaceAll("''", "'");
  // Only a value that a program escaped has these; in any other, a backslash is part of the comment.
  return /\\(?:[\\"/]|u[0-9a-fA-F]{4}|[nr]$)|^\S+ \S+\\/.test(value) ? unescapeOnce(value) : value;
}
