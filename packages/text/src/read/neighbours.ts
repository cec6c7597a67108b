// A key has no checksum, and its options have no brackets. So only the look of the text beside it tells what belongs to it.

/** A title, a variable's name, or the start of a list. What follows is a value of its own. */
const INTRODUCTION = /(?:[:[{(]|^[\w $.-]+[:=] ?["'`]*)$/;
/** Options end in a quote or a flag, or are cut short inside a value. A marker starts with @. */
export const OPTIONS: RegExp =
  /(?:^|\s)@|["“”][^\s>"]*$|(?:restrict|\bno-|-(?:auth|requ))\S{0,64}$|\b(?:command|environment|from|principals|tunnel|time|permit\w+)=/i;
const MAIL_HEADER = /^[A-Z][\w-]*: /;
const NO_TEXT = /^#|^[^\p{L}\p{N}]*$/u;
/** The shortest secret, an Ed25519 seed, takes 44 characters. A SHA256 fingerprint takes 43, and perhaps padding. */
const LONG_RUN = /(?<!SHA256:)[A-Za-z0-9+/]{43,}=?/g;
const LONGEST_NAME = 128;

/** The nearest of the trimmed lines above a key that may be options that were parted from it. */
export function doubtfulAbove(lines: readonly string[]): string | undefined {
  let below = '';
  for (let index = lines.length - 1; index >= 0; index--) {
    const line = lines[index] ?? '';
    if (NO_TEXT.test(line)) continue;
    if (INTRODUCTION.test(line) || (MAIL_HEADER.test(line) && lines[index + 1] === '')) break;
    if (OPTIONS.test(line + below)) return line;
    // A lone word may be the end of the line above it.
    if (/\s/.test(line)) break;
    below = line;
  }
  return undefined;
}

/** Whether base64 could as well be a name, such as `root`, `web01` or `MacBookPro`. Random digits change their case far more often. */
export function couldBeWord(digits: string): boolean {
  const syllables = digits.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g) ?? [];
  return (
    !/[+=]/.test(digits) &&
    (syllables.length <= 1 + digits.length / 4 || !/[a-z]/.test(digits) || !/[A-Z]/.test(digits))
  );
}

/** Where a comment has a run of base64 that is long enough to be a secret. */
export function longRunIn(comment: string): number | undefined {
  if (comment.length < 44) return undefined;
  return [...comment.matchAll(LONG_RUN)].find(
    // In random base64, one character in 64 is a slash. A path has far more.
    ([run]) =>
      run.length > 43 && run.split('/').length <= run.length / 7 && (run.length > LONGEST_NAME || !couldBeWord(run)),
  )?.index;
}
