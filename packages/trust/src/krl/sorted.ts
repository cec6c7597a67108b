/** How many leading items pass a test that the rest all fail. */
export function countLeading<T>(sorted: ArrayLike<T>, passes: (item: T) => boolean): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    const item = sorted[middle];
    if (item !== undefined && passes(item)) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function includesSorted<T extends string | bigint>(sorted: ArrayLike<T>, value: T): boolean {
  return sorted[countLeading(sorted, (item) => item < value)] === value;
}

export function compare<T extends string | bigint>(left: T, right: T): number {
  return Number(left > right) - Number(left < right);
}
