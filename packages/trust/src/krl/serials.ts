import type { RevokedCertificates } from './layout.js';
import { compare, countLeading, includesSorted } from './sorted.js';

interface Range {
  readonly low: bigint;
  readonly high: bigint;
}

const MAX_BITMAP_BITS = 16_384n;

/** Lists, ranges and bitmaps each stay in their own form, as one range can stand for every serial there is. */
export function createSerialTest(revoked: readonly RevokedCertificates[]): (serial: bigint) => boolean {
  const listed = joinLists(revoked.flatMap((part) => (part.type === 'serial-list' ? [part.serials] : []))).sort();
  const ranges = mergeRanges(revoked.filter((part) => part.type === 'serial-range'));
  const bitmaps = revoked
    .filter((part) => part.type === 'serial-bitmap')
    .sort((left, right) => compare(left.offset, right.offset));

  function isInRange(serial: bigint): boolean {
    const range = ranges[countLeading(ranges, ({ high }) => high < serial)];
    return range !== undefined && range.low <= serial;
  }

  function isInBitmap(serial: bigint): boolean {
    const first = countLeading(bitmaps, ({ offset }) => offset + MAX_BITMAP_BITS <= serial);
    const end = countLeading(bitmaps, ({ offset }) => offset <= serial);
    return bitmaps.slice(first, end).some(({ offset, bits }) => {
      const bit = Number(serial - offset);
      return (((bits[bits.length - 1 - (bit >> 3)] ?? 0) >> (bit & 7)) & 1) === 1;
    });
  }

  return (serial) => includesSorted(listed, serial) || isInRange(serial) || isInBitmap(serial);
}

/** Sorted, with ranges that overlap or touch made one. */
export function mergeRanges(ranges: readonly Range[]): Range[] {
  const merged: Range[] = [];
  for (const range of ranges.toSorted((left, right) => compare(left.low, right.low))) {
    const last = merged.at(-1);
    if (!last || range.low > last.high + 1n) merged.push(range);
    else if (range.high > last.high) merged[merged.length - 1] = { low: last.low, high: range.high };
  }
  return merged;
}

function joinLists(lists: readonly BigUint64Array[]): BigUint64Array {
  const joined = new BigUint64Array(lists.reduce((length, list) => length + list.length, 0));
  let offset = 0;
  for (const list of lists) {
    joined.set(list, offset);
    offset += list.length;
  }
  return joined;
}
