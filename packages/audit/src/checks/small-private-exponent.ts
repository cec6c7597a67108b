import { isSquare, mayDifferBySquare, residueOf, squareRoot } from '../numbers.js';
import { broken, type Check } from '../weakness.js';

/** g is 1 if d was taken modulo φ, and up to gcd(p − 1, q − 1) if modulo λ. Any g up to k is found besides. */
const USUAL_G = 64n;

export const smallPrivateExponent: Check = ({ rsa }, { quick }) =>
  rsa && !quick && yieldsToWiener(rsa.n, rsa.e)
    ? broken('Its private exponent is so small that anyone can compute it')
    : undefined;

/**
 * Wiener 1990: a convergent k/d of e/n has e·d = k·φ + g. Euclid's remainder is then k·n − e·d = k·(p + q − 1) − g, which
 * gives p + q; that is right if (p + q)² − 4n is a square.
 */
function yieldsToWiener(n: bigint, e: bigint): boolean {
  const leastSum = 2n * squareRoot(n);
  const residue = residueOf(4n * n);
  const isSum = (sum: bigint): boolean => mayDifferBySquare(residueOf(sum), residue) && isSquare(sum * sum - 4n * n);
  let [previous, remainder, previousK, k] = [n, e, 1n, 0n];
  for (let isAbove = false; remainder > leastSum; isAbove = !isAbove) {
    if (isAbove && k > 0n) {
      let sum = remainder / k + 2n;
      if (sum < leastSum) return false;
      for (let spent = 0n; spent < USUAL_G; spent += k) if (isSum(sum++)) return true;
    }
    const quotient = previous / remainder;
    [previous, remainder, previousK, k] = [remainder, previous - quotient * remainder, k, previousK + quotient * k];
  }
  return false;
}
