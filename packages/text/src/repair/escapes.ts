const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };
const MAX_LAYERS = 2;

/** Takes off one layer of the escapes that JSON, YAML and .env files share. */
export function unescapeOnce(text: string): string {
  return text.replace(/\\(?:u([0-9a-fA-F]{4})|([nrt"'\\/]))/g, (_, code: string | undefined, letter: string) =>
    code ? String.fromCharCode(Number.parseInt(code, 16)) : (ESCAPES[letter] ?? letter),
  );
}

/** Unescapes while a backslash stands where a line should end. Elsewhere, as in `CORP\nina`, a backslash is text. */
export function unescapeWhile(lineEndsInEscape: RegExp, text: string): string {
  let result = text;
  for (let layer = 0; layer < MAX_LAYERS && lineEndsInEscape.test(result); layer++) result = unescapeOnce(result);
  return result;
}

/** For a file in which nothing was found: a comment above the key, or a layer of escapes, may be hiding it. */
export function unflattenFile(text: string): string {
  return unescapeOnce(text.replace(/^#\s?\w[^\n="']{0,256}?(?=(?:-{4}[- ]BEGIN |PuTTY-User)[^\n]*\n?$)/, ''));
}
