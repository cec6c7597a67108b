// Why a line that looks right is not. The line itself is never quoted, as it could be a secret.
import { meaningOf } from './keywords/names.js';

const INVISIBLE = /(?![\t\r ])[\p{Cc}\p{Cf}\p{Z}\udca0]/u;
/** Outside quotes, and not in the middle of a path, a token or an address. */
const GLUED_COMMENT = /\S#(?![^\s#]*[/\\%@])|"#/;
const LONGEST_KEYWORD = 32;

export const PRIVATE_KEY_START: RegExp = /^\W*BEGIN [\w ]*PRIVATE KEY|^PuTTY-User-Key-File-/;
/** No keyword is this long. */
export const KEY_BODY: RegExp = /^\s*[A-Za-z\d+/]{40,}=*\s*$/;
export const PRIVATE_KEY_END: RegExp = /END [\w ]*PRIVATE KEY|^Private-MAC:/;

/** What a line holds that its writer could not see, or that ssh reads in another way than people do. */
export function hiddenCause(text: string): string | undefined {
  const code = text.replace(/(["']).*?\1|[ \t]#.*/gs, (part, quote) => (quote ? part : ''));
  const [character] = INVISIBLE.exec(code) ?? [];
  if (character && /[\u00a0\u2007\u202f\udca0]/u.test(character))
    return 'the line has a no-break space, where ssh needs a plain one';
  if (character) {
    const point = character.codePointAt(0)?.toString(16).padStart(4, '0');
    return `the line has an invisible ${/\p{Cc}/u.test(character) ? 'control ' : ''}character, U+${point}; remove it`;
  }
  return GLUED_COMMENT.test(code.replace(/(["']).*?\1/gs, '""'))
    ? 'a # starts a comment only after a space'
    : undefined;
}

/** For a line that ssh stops on. */
export function causeOfRefusal(text: string): string | undefined {
  if (/^(?:ssh|ecdsa|sk)-\S+ AAAA/.test(text)) return 'this is a public key, not a line of ssh_config';
  const word = /^\s*([^\s=]*)/.exec(text)?.[1] ?? '';
  const starts = Array.from({ length: Math.min(word.length, LONGEST_KEYWORD) }, (_, length) => word.slice(0, length));
  const keyword = meaningOf(word) ? undefined : starts.findLast(meaningOf);
  // With a value of its own, a longer word is more likely a misspelt keyword.
  const isGlued = keyword && (text.trim() === word || !/[a-z]/i.test(word.charAt(keyword.length)));
  return hiddenCause(text) ?? (isGlued ? `a space must follow ${keyword}` : undefined);
}
