// A key has no checksum, and its options have no brackets. So only the look of the text beside it tells what belongs to it.

/** A title, a variable's name, or the start of a list or of a YAML block. What follows is a value of its own. */
const INTRODUCTION = /(?:[:[{(]|: [|>][-+]?|(?:^|\s)[\w$.-]+ ?=|^[\w $.-]+[:=] ?["'`]+)$/;
/** An option has quotes or ends in a word with a hyphen, and a marker starts with @. This has none of those. */
const PLAIN_WORDS = /^(?!(?:.*\s)?@)[^="“”]*$/;
const PLAIN_LAST_WORD = /^[^-]*$|[./\\@)!?]/;
const MAIL_HEADER = /^[A-Z][\w-]*: /;
const NO_TEXT = /^#|^[^\p{L}\p{N}]*$/u;
/** The shortest secret, an Ed25519 seed, takes 44 characters. A SHA256 fingerprint takes 43. */
const LONG_RUN = /[A-Za-z0-9+/]{43,}=?/g;
const LONGEST_NAME = 128;

/** Whether a line is plainly not the end of a key's options. */
export function isPlainText(line: string): boolean {
  const lastWord = line.split(/\s/).at(-1) ?? '';
  // The one restriction that is an ordinary word.
  return PLAIN_WORDS.test(line) && PLAIN_LAST_WORD.test(lastWord) && !/restrict$/i.test(lastWord);
}

/** The nearest of the trimmed lines above a key that is not plainly harmless, and so may be options that were parted from it. */
export function doubtfulAbove(lines: readonly string[]): string | undefined {
  let below = '';
  for (let index = lines.length - 1; index >= 0; index--) {
    const line = lines[index] ?? '';
    if (NO_TEXT.test(line)) continue;
    if (INTRODUCTION.test(line) || (MAIL_HEADER.test(line) && lines[index + 1] === '')) break;
    if (!isPlainText(line) || !isPlainText(line + below)) return line;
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
  for (const { 0: run, index } of comment.matchAll(LONG_RUN))
    if (run.length > 43 && (run.length > LONGEST_NAME || !couldBeWord(run))) return index;
  return undefined;
}
