import { encodeText } from '@sshwire/wire/bytes';

/** What a list says about a name. A negated match overrides any other. */
export type ListVerdict = 'match' | 'negated' | 'none';

const STAR = 0x2a;
const QUESTION_MARK = 0x3f;
const MAX_ITEM_BYTES = 1022;

/** Whether all of `text` matches a pattern in which `*` is any run of bytes and `?` any one. A lone surrogate is `malformed`. */
export function matchesPattern(text: string, pattern: string): boolean {
  const [subject, wanted] = [encodeText(text), encodeText(pattern)];
  let [position, index] = [0, 0];
  // Only the last star is ever tried again, so the work is at most the product of the two lengths.
  let retry: { position: number; index: number } | undefined;
  while (position < subject.length) {
    if (wanted[index] === STAR) {
      retry = { position, index: ++index };
    } else if (wanted[index] === QUESTION_MARK || wanted[index] === subject[position]) {
      position++;
      index++;
    } else if (retry) {
      position = ++retry.position;
      index = retry.index;
    } else {
      return false;
    }
  }
  return wanted.subarray(index).every((byte) => byte === STAR);
}

/** Matches patterns that may start with `!`. As in OpenSSH, one of 1,023 bytes or more voids the list. It fails as `matchesPattern` does. */
export function matchPatternList(text: string, patterns: readonly string[]): ListVerdict {
  let verdict: ListVerdict = 'none';
  for (const item of patterns) {
    const isNegated = item.startsWith('!');
    const pattern = isNegated ? item.slice(1) : item;
    if (encodeText(pattern).length > MAX_ITEM_BYTES) return 'none';
    if (!matchesPattern(text, pattern)) continue;
    if (isNegated) return 'negated';
    verdict = 'match';
  }
  return verdict;
}

/** Lower-cases ASCII alone, as OpenSSH does. `toLowerCase` would also turn the Kelvin sign into a k. Never fails. */
export function lowerCaseHost(host: string): string {
  return host.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
