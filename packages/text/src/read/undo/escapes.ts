// Line breaks written as \n, or as PowerShell's `n. Elsewhere, as in `CORP\nina`, a backslash is text.
import { keyLineFields } from '../key-line-fields.js';
import { rewriteLines, rewriteSpans } from './rewrite.js';

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };

/** A block or a PPK file whose first line ends in an escape, up to the end of the line that closes it. */
const ESCAPED_BLOCK =
  /(?:BEGIN [A-Z0-9 .#]{1,64}-{4,5}\s{0,8}|PuTTY-User-Key-File-[^\r\n\\`]{1,200})([\\`]).*?(?:(?:-{4}[- ]END |Private-MAC:)[^\r\n]*|$)/gs;
const ESCAPE_BEFORE_KEY = /([\\`])[n"]\s?[\w@.+-]{1,128}\s{1,8}AAAA/;

/** Takes off one layer of the escapes that JSON, YAML and .env files share. */
export function unescapeOnce(text: string): string {
  return text.replace(/\\(?:u([0-9a-fA-F]{4})|([nrt"'\\/]))/g, (_, code: string | undefined, letter: string) =>
    code ? String.fromCharCode(Number.parseInt(code, 16)) : (ESCAPES[letter] ?? letter),
  );
}

export function unescapeBlocks(text: string): string {
  return rewriteSpans(text, ESCAPED_BLOCK, unescapeAs);
}

/** What OpenSSH reads as a key line stays as it is, so that text inside an option is never taken for the key. */
export function unescapeLines(text: string): string {
  return rewriteLines(text, (line) => {
    const [, sign] = ESCAPE_BEFORE_KEY.exec(line) ?? [];
    return sign && !keyLineFields(line) ? { text: unescapeAs(line, sign) } : undefined;
  });
}

/** For a file that has become one line, and so seems to be all comment. */
export function unflattenComment(text: string): string {
  return rewriteSpans(text, /#.*/g, (line) =>
    unescapeOnce(line.replace(/^#\s?\w[^="']{0,256}?(?=-{4}[- ]BEGIN |PuTTY-User)/, '')),
  );
}

function unescapeAs(text: string, sign: string): string {
  return sign === '\\'
    ? unescapeOnce(text)
    : text.replace(/`([nrt"`])/g, (_, letter: string) => ESCAPES[letter] ?? letter);
}
