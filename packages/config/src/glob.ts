const PART = /\\(.)|\[([!^]?)(\][^\]]*|[^\]]+)\]|./gs;

export function isGlob(pattern: string): boolean {
  return /[*?[\\]/.test(pattern);
}

/** Whether a file's name matches `*`, `?` and `[…]`, as glob(3) has them. Only a dot matches a leading dot. */
export function matchesGlob(name: string, pattern: string): boolean {
  if (name.startsWith('.') && !/^\\?\./.test(pattern)) return false;
  // Whether the pattern so far can end after each number of characters.
  let ends = Array.from({ length: name.length + 1 }, (_, length) => length === 0);
  for (const [part, escaped, negation, set] of pattern.matchAll(PART)) {
    const [before, first] = [ends, ends.indexOf(true)];
    if (first < 0) return false;
    const fits = (character: string): boolean =>
      set === undefined ? part === '?' || character === (escaped ?? part) : isInSet(character, set) === !negation;
    ends = before.map((_, length) =>
      part === '*' ? length >= first : before[length - 1] === true && fits(name.charAt(length - 1)),
    );
  }
  return ends.at(-1) === true;
}

function isInSet(character: string, set: string): boolean {
  return [...set.matchAll(/(.)(?:-(.))?/gs)].some(([, low = '', high = low]) => low <= character && character <= high);
}
