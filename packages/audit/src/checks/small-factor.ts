import { primesBelow } from '../numbers.js';
import { broken, type Check } from '../weakness.js';

const BOUND = 65_536;
const QUICK_BOUND = 1024;

/** Primes whose product a double holds, so that one long division serves them all. */
interface Group {
  readonly product: bigint;
  readonly primes: readonly number[];
}

const groupsByBound = new Map<number, readonly Group[]>();

export const smallFactor: Check = ({ rsa }, { quick }) => {
  if (!rsa) return undefined;
  const isDivided = groupsBelow(quick ? QUICK_BOUND : BOUND).some(({ product, primes }) => {
    const remainder = Number(rsa.n % product);
    return primes.some((prime) => remainder % prime === 0);
  });
  return isDivided
    ? broken('Its modulus has a small factor, so it is damaged or anyone can compute the private key')
    : undefined;
};

function groupsBelow(bound: number): readonly Group[] {
  const known = groupsByBound.get(bound);
  if (known) return known;
  const groups: { product: bigint; primes: number[] }[] = [];
  for (const prime of primesBelow(bound)) {
    const last = groups.at(-1);
    if (last && Number.isSafeInteger(Number(last.product) * prime)) {
      last.product *= BigInt(prime);
      last.primes.push(prime);
    } else groups.push({ product: BigInt(prime), primes: [prime] });
  }
  groupsByBound.set(bound, groups);
  return groups;
}
