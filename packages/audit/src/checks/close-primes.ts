import { isSquare, mayDifferBySquare, residueOf, squareRoot } from '../numbers.js';
import { broken, type Check } from '../weakness.js';

const STEPS = 100;

/** Fermat's method: n = a² − b², with a just above √n (CVE-2022-26320). */
export const closePrimes: Check = ({ rsa }) => {
  if (!rsa) return undefined;
  const root = squareRoot(rsa.n);
  const [start, modulus] = [residueOf(root), residueOf(rsa.n)];
  // The root was rounded down, which costs a step.
  for (let step = 0; step <= STEPS + 1; step++) {
    if (mayDifferBySquare(start + step, modulus) && isSquare((root + BigInt(step)) ** 2n - rsa.n))
      return broken('Its two primes are so close together that anyone can compute the private key');
  }
  return undefined;
};
