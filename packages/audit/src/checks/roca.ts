import { primesBelow } from '../numbers.js';
import { broken, type Check } from '../weakness.js';

const GENERATOR = 65_537;
const PRIMES = /* @__PURE__ */ primesBelow(702);

/** Infineon's primes, and so their product, are powers of 65537 modulo each small prime (Nemec et al. 2017). */
export const roca: Check = ({ rsa }) => {
  if (!rsa) return undefined;
  const bound = rsa.bits <= 960 ? 167 : rsa.bits <= 1952 ? 353 : 701;
  return PRIMES.every((prime) => prime > bound || isPower(Number(rsa.n % BigInt(prime)), prime))
    ? broken('It was made by a flawed Infineon chip (ROCA, CVE-2017-15361), so the private key can be computed')
    : undefined;
};

function isPower(residue: number, prime: number): boolean {
  let power = 1;
  do {
    if (power === residue) return true;
    power = (power * GENERATOR) % prime;
  } while (power !== 1);
  return false;
}
