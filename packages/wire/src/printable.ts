// Controls, line separators, direction marks and bytes that were not UTF-8.
const UNSAFE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;
const NOT_PLAIN = /[^ -~]/;

/**
 * Spells out each character that could move a terminal's cursor or reorder text: a byte as `\033`, as OpenSSH shows it,
 * and any other as `\u202e`. Never fails.
 */
export function printable(text: string): string {
  if (!NOT_PLAIN.test(text)) return text;
  return text.replace(UNSAFE, (character) => {
    const code = character.charCodeAt(0);
    const isByte = code < 0x80 || (code >= 0xdc80 && code <= 0xdcff);
    return isByte ? `\\${(code & 0xff).toString(8).padStart(3, '0')}` : `\\u${code.toString(16).padStart(4, '0')}`;
  });
}

/**
 * Quotes a name from the input for an error message. What does not look like a name is withheld: in a damaged private
 * key it could be the secret. Never fails.
 */
export function quoteName(name: unknown): string {
  const text = String(name);
  return /^[ -~]{0,64}$/.test(text) && !/[A-Za-z0-9+/]{44}/.test(text) ? `"${text}"` : '(unreadable)';
}
