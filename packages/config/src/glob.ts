const PART = /\\(.)|\[(!?)(\]?(?:\[:[a-z]+:\]|(?!\[:[a-z]+:\])[^\]])+|\])\]|./gs;
const CLASSES: Readonly<Record<string, string>> = {
  alnum: '0-9A-Za-z',
  alpha: 'A-Za-z',
  digit: '0-9',
  lower: 'a-z',
  upper: 'A-Z',
  xdigit: '0-9A-Fa-f',
  blank: '\t ',
  space: '\t-\r ',
  cntrl: '\0-\x1f\x7f',
  punct: '!-/:-@[-`{-~',
  graph: '!-~',
  print: ' -~',
};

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
  const ranges = set.replace(
    /\[:([a-z]+):\]/g,
    (_, name: string) => (Object.hasOwn(CLASSES, name) && CLASSES[name]) || '',
  );
  return [...ranges.matchAll(/(.)(?:-(.))?/gs)].some(
    ([, low = '', high = low]) => low <= character && character <= high,
  );
}
