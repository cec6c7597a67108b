// Weak RSA keys, made by construction.
import { checkPrimeSync, generatePrimeSync } from 'node:crypto';

const bytesOf = (number) => new Uint8Array(Buffer.from(number.toString(16).replace(/^(?=.(?:..)*$)/, '0'), 'hex'));

export const rsaKey = (n, e = 65_537n) => ({ type: 'ssh-rsa', modulus: bytesOf(n), exponent: bytesOf(e) });
export const prime = (bits) => generatePrimeSync(bits, { bigint: true });

export function nextPrime(from, step = 2n) {
  let candidate = from;
  while (!checkPrimeSync(candidate)) candidate += step;
  return candidate;
}

export function closePrimesKey(gap = 2n ** 400n) {
  const p = prime(1024);
  return rsaKey(p * nextPrime(p + gap));
}

/** Nemec et al.: each prime is k·M + (65537^a mod M), where M is the product of the first primes. */
export function rocaKey(bits, primeCount) {
  let product = 1n;
  for (let number = 2n, count = 0; count < primeCount; number++) {
    if (checkPrimeSync(number)) [product, count] = [product * number, count + 1];
  }
  const half = (power) =>
    nextPrime(((3n << BigInt(bits / 2 - 2)) / product + power) * product + (65_537n ** power % product), product);
  return rsaKey(half(1234n) * half(4321n));
}
