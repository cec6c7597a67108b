// Arithmetic on public numbers, so none of it needs to take constant time.

const EXACT_IN_A_DOUBLE = 2n ** 52n;
/** Fewer than one number in a hundred is a square modulo all of these. */
const SIEVES = [64, 63, 65, 11];
const SIEVE_MODULUS = 64 * 63 * 65 * 11;
const SQUARES = /* @__PURE__ */ SIEVES.map((modulus) => ({
  modulus,
  squares: new Set(Array.from({ length: modulus }, (_, root) => (root * root) % modulus)),
}));

export function gcd(left: bigint, right: bigint): bigint {
  let [larger, smaller] = [left, right];
  while (smaller > 0n) [larger, smaller] = [smaller, larger % smaller];
  return larger;
}

/** Rounded down. Newton's method, from the root of the upper half. */
export function squareRoot(value: bigint): bigint {
  if (value < EXACT_IN_A_DOUBLE) return BigInt(Math.floor(Math.sqrt(Number(value))));
  const quarter = BigInt(value.toString(16).length);
  let root = (squareRoot(value >> (2n * quarter)) + 1n) << quarter;
  do root = (root + value / root) >> 1n;
  while (root * root > value);
  return root;
}

export function residueOf(value: bigint): number {
  return Number(value % BigInt(SIEVE_MODULUS));
}

/** Whether a² − b may be a square, from their residues alone. */
export function mayDifferBySquare(a: number, b: number): boolean {
  const residue = a * a + SIEVE_MODULUS - b;
  return SQUARES.every(({ modulus, squares }) => squares.has(residue % modulus));
}

export function isSquare(value: bigint): boolean {
  return value >= 0n && squareRoot(value) ** 2n === value;
}

export function primesBelow(bound: number): number[] {
  const isComposite = new Uint8Array(bound);
  const primes: number[] = [];
  for (let number = 2; number < bound; number++) {
    if (isComposite[number]) continue;
    primes.push(number);
    for (let multiple = number * number; multiple < bound; multiple += number) isComposite[multiple] = 1;
  }
  return primes;
}
