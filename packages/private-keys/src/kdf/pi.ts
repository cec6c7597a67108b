const GUARD_BITS = 64n;

/** The first `count` 32-bit words of π's fraction, by Machin's formula. It takes milliseconds and saves a table of 4 kB. */
export function piWords(count: number): Int32Array {
  const bits = BigInt(count * 32) + GUARD_BITS;
  const pi = 16n * arctanOfInverse(5n, bits) - 4n * arctanOfInverse(239n, bits);
  const fraction = pi.toString(16).slice(1);
  return Int32Array.from({ length: count }, (_, index) =>
    Number.parseInt(fraction.slice(index * 8, index * 8 + 8), 16),
  );
}

/** arctan(1/x) × 2^bits. Term k of the series is the one before times −(2k−1) / ((2k+1)x²). */
function arctanOfInverse(x: bigint, bits: bigint): bigint {
  // Summing halves as fractions leaves one long division, in place of one for each term.
  function sum(first: bigint, end: bigint): { product: bigint; numerator: bigint; denominator: bigint } {
    if (end - first === 1n) {
      return { product: 1n - 2n * first, numerator: 1n - 2n * first, denominator: (2n * first + 1n) * x * x };
    }
    const [left, right] = [sum(first, (first + end) / 2n), sum((first + end) / 2n, end)];
    return {
      product: left.product * right.product,
      numerator: left.numerator * right.denominator + left.product * right.numerator,
      denominator: left.denominator * right.denominator,
    };
  }
  const terms = BigInt(Math.ceil(Number(bits) / (2 * Math.log2(Number(x)))));
  const { numerator, denominator } = sum(1n, terms + 1n);
  return ((denominator + numerator) << bits) / (denominator * x);
}
