const SHORTEST_WITH_A_TYPO = 6;
const SHORTEST_WITH_TWO_TYPOS = 12;

/** A name as it reads without case, dashes and underscores. */
export function foldName(name: string): string {
  return name.toLowerCase().replace(/[-_ ]/g, '');
}

/** The one of `names` that `given` was probably meant to be: another spelling of it, or a typo in a long one. Never fails. */
export function closestName(given: string, names: readonly string[]): string | undefined {
  const folded = foldName(given);
  const within = (typos: number, shortest: number): string | undefined =>
    names.find((name) => name.length >= shortest && isWithin(typos, folded, foldName(name)));
  return within(0, 0) ?? within(1, SHORTEST_WITH_A_TYPO) ?? within(2, SHORTEST_WITH_TWO_TYPOS);
}

/** A typo is a letter that is added, lost or changed, or two that are swapped. */
function isWithin(typos: number, left: string, right: string): boolean {
  if (left === right) return true;
  if (typos === 0 || Math.abs(left.length - right.length) > typos) return false;
  let same = 0;
  while (left[same] === right[same]) same++;
  const skipping = (inLeft: number, inRight: number): boolean =>
    isWithin(typos - 1, left.slice(same + inLeft), right.slice(same + inRight));
  const isSwap = left[same] === right[same + 1] && left[same + 1] === right[same];
  return skipping(1, 1) || skipping(1, 0) || skipping(0, 1) || (isSwap && skipping(2, 2));
}
