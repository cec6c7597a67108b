// Batch GCD (Heninger et al. 2012): a tree of products, down which each modulus gets the product of all the others.
import type { PublicKey } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import { type PacingOptions, runInSlices } from '@sshwire/wire/support';
import { gcd } from './numbers.js';
import { requireNoList } from './options.js';
import { subjectOf } from './subject.js';
import { broken, type Verdict } from './weakness.js';

export type SharedFactorOptions = PacingOptions;

/** A key that shares a prime with another. Like a `Weakness`, it does not hold the prime. */
export interface SharedFactor extends Verdict {
  readonly code: 'shared-factor';
  /** Its place among the keys that were given. */
  readonly index: number;
  readonly key: PublicKey;
}

/** About 43,000 keys of 3072 bits. Past that, one multiplication would hold the event loop for many seconds. */
const MAX_BITS = 2 ** 27;

/**
 * One item for each RSA key that shares a prime with another. Other types are passed over, and a key that is given twice
 * shares nothing with itself. It rejects with `aborted`, with `limit-exceeded` above 2^27 bits of moduli, and as `auditKey`
 * throws.
 */
export async function findSharedFactors(
  keys: Iterable<PublicKey>,
  options: SharedFactorOptions = {},
): Promise<SharedFactor[]> {
  requireNoList(options, 'pass all the keys in one list');
  if (typeof keys !== 'object' || typeof keys?.[Symbol.iterator] !== 'function')
    throw new SshwireError('invalid-argument', 'expected a list of keys');
  const subjects = Array.from(keys, subjectOf);
  // By text, as a Map hashes a bigint by its last digits alone.
  const distinct = new Map(
    subjects.flatMap(({ rsa }) => (rsa ? [[`${rsa.n.toString(32)} ${rsa.e.toString(32)}`, rsa] as const] : [])),
  );
  const numbers = [...distinct.values()];
  if (numbers.reduce((sum, { bits }) => sum + bits, 0) > MAX_BITS)
    throw new SshwireError('limit-exceeded', 'the moduli are longer than the limit of 2^27 bits in all');
  const shared = await runInSlices(sharing(numbers.map(({ n }) => n)), options).catch(tooLong);
  const verdict = broken(
    'It shares a prime with another key, so anyone who has both public keys can compute the private ones',
  );
  return subjects.flatMap(({ key, rsa }, index) =>
    rsa && shared.has(rsa.n) ? { code: 'shared-factor', ...verdict, index, key } : [],
  );
}

/** Yields its progress. Each level counts as one share of the work going up, and as more going down. */
function* sharing(moduli: readonly bigint[]): Generator<number, Set<bigint>> {
  const DOWN = 4;
  const depth = Math.ceil(Math.log2(Math.max(2, moduli.length)));
  const total = depth - 1 + DOWN * (depth + 1);
  let done = 0;
  function* each<T>(count: number, shares: number, compute: (index: number) => T): Generator<number, T[]> {
    const results: T[] = [];
    for (let index = 0; index < count; index++) {
      yield (done + (shares * index) / count) / total;
      results.push(compute(index));
    }
    done += shares;
    return results;
  }

  const levels = [moduli];
  for (let level = moduli; level.length > 2; levels.push(level)) {
    const below = level;
    level = yield* each(
      Math.ceil(below.length / 2),
      1,
      (index) => (below[2 * index] ?? 1n) * (below[2 * index + 1] ?? 1n),
    );
  }
  // For each node, the product of all moduli outside it, modulo its own.
  let outside = [1n];
  for (const level of levels.toReversed()) {
    const above = outside;
    outside = yield* each(
      level.length,
      DOWN,
      (index) => ((above[index >> 1] ?? 1n) * (level[index ^ 1] ?? 1n)) % (level[index] ?? 1n),
    );
  }
  const isShared = yield* each(moduli.length, DOWN, (index) => gcd(moduli[index] ?? 1n, outside[index] ?? 1n) > 1n);
  yield 1;
  return new Set(moduli.filter((_, index) => isShared[index]));
}

function tooLong(cause: unknown): never {
  if (!(cause instanceof RangeError)) throw cause;
  throw new SshwireError('limit-exceeded', "this runtime's BigInt cannot hold the product of so many keys", { cause });
}
