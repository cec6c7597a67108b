import assert from 'node:assert/strict';
import { createHash, generatePrimeSync } from 'node:crypto';
import { auditKey, findSharedFactors } from '@sshwire/audit';
import type { RsaKey } from '@sshwire/keys';
import { fromBigInt, toBigInt } from '@sshwire/wire/bytes';
import { formatTime, median, timeOnce } from './contest.js';

const KEY_COUNT = 10_000;

export async function audit(): Promise<void> {
  console.log('\n| Work | Time |\n|---|--:|');
  const prime = (bits: number): bigint => generatePrimeSync(bits, { bigint: true });
  const product = (count: number, bits: number): bigint =>
    Array.from({ length: count }, () => prime(bits)).reduce((left, right) => left * right);
  const longest = product(32, 512);
  // With e/n near the golden ratio, Wiener's method has the most convergents to try.
  let [lower, upper] = [1n, 1n];
  while (upper < longest) [lower, upper] = [upper, lower + upper];
  const rows = [
    ['Audit a 3072-bit key', keyOf(product(2, 1536))],
    ['Audit a 16,384-bit key with the hardest exponent', keyOf(longest, ((longest * lower) / upper) | 1n)],
  ] as const;
  for (const [work, key] of rows) {
    const times: number[] = [];
    while (times.length < 15) times.push(await timeOnce(() => assert.deepEqual(auditKey(key), [])));
    console.log(`| ${work} | ${formatTime(median(times))} |`);
  }

  // Making 20,000 primes would take an hour. Other numbers of that size cost the same, but share small factors by chance.
  const keys = Array.from({ length: KEY_COUNT }, (_, index) =>
    keyOf(toBigInt(createHash('shake256', { outputLength: 384 }).update(String(index)).digest()) | 1n),
  );
  const time = await timeOnce(async () => assert((await findSharedFactors(keys)).length > 0));
  console.log(`| Find shared primes among 10,000 moduli of 3072 bits | ${formatTime(time)} |\n`);
}

function keyOf(n: bigint, e = 65_537n): RsaKey {
  return { type: 'ssh-rsa', modulus: fromBigInt(n), exponent: fromBigInt(e) };
}
