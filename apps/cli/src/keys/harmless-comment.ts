import { displayName } from '../io/failure.js';
import { note } from '../io/output.js';

const MAX_LENGTH = 256;
/** A key that is spelt out in words takes 24. */
const MAX_WORDS = 20;
/** As much as a UUID holds, and half of the shortest private key. */
const MAX_BITS = 128;
const FINGERPRINT = /\bSHA256:[A-Za-z0-9+/]{43}(?![\w+/])|\bMD5(?::[\da-f]{2}){16}\b/g;
/** Such as `web01`, `MacBookPro16`, `AWSReservedSSO` or `DESKTOP`. */
const WORD = /^(?:[A-Z]{0,4}[a-z]{1,20}(?:[A-Z][a-z]{2,20}){0,5}[A-Z]{0,3}|[A-Z]{1,16})\d{0,4}$/;

/** The comment for a line that others will read: none, with a note, unless it is plainly too little to be a secret. */
export function harmlessComment(file: string, comment: string | undefined): string | undefined {
  if (comment === undefined || isHarmless(comment)) return comment;
  note(`${displayName(file)}: a comment is left out, as it could hold a secret in base64 or the like`);
  return undefined;
}

function isHarmless(comment: string): boolean {
  if (comment.length > MAX_LENGTH || /(?!\t)\p{Cc}/u.test(comment)) return false;
  const words = comment.replace(FINGERPRINT, '').match(/[A-Za-z0-9]+/g) ?? [];
  return words.length <= MAX_WORDS && words.reduce((bits, word) => bits + bitsIn(word), 0) <= MAX_BITS;
}

/** How much of a secret a word could hold. Base64 counts for more than it holds, as some of it passes for words. */
function bitsIn(word: string): number {
  if (/^\d+$/.test(word)) return word.length * 3;
  if (/^[\da-f]{4,}$/i.test(word)) return word.length * 4;
  return WORD.test(word) ? 0 : word.length * 8;
}
