// Diffie-Hellman in a fixed group (RFC 4253 §8 and RFC 3526), and in one that the server picks (RFC 4419).
import { randomBytes } from '@sshwire/crypto';
import {
  binary,
  type Codec,
  decode,
  encode,
  SshwireError,
  struct,
  transform,
  uint32,
  unsignedMpint,
} from '@sshwire/wire';
import { concatBytes, fromBigInt, toBigInt } from '@sshwire/wire/bytes';
import { numbered } from '@sshwire/wire/support';
import { pow } from '#backend';
import { badPublicValue } from './curves.js';
import type { Exchange } from './exchange.js';

/** Twice the strength of the strongest cipher. */
const EXPONENT_LENGTH = 64;
const SIZES = { min: 2048, preferred: 3072, max: 8192 };
/** What RFC 3526 adds to the digits of π to make each size a safe prime. */
const OFFSETS = { 2048: 124_476n, 4096: 240_904n, 8192: 4_743_158n };

const number: Codec<bigint> = transform(unsignedMpint, toBigInt, fromBigInt);
const sizes = struct({ min: uint32, preferred: uint32, max: uint32 });
const group = struct({ prime: number, generator: number });
const reply = struct({ hostKey: binary, value: number, signature: binary });
const groupRequestCodec = numbered(34, sizes);
const groupCodec = numbered(31, group);

export function fixedGroup(bits: keyof typeof OFFSETS): Exchange {
  return inGroup(primeOf(bits), 2n, 30);
}

export function* groupExchange(): Exchange {
  const chosen = decode(groupCodec, yield { payload: encode(groupRequestCodec, SIZES), answer: groupCodec.number });
  const { prime, generator } = chosen;
  const bits = prime.toString(2).length;
  if (bits < SIZES.min || bits > SIZES.max)
    throw new SshwireError(
      bits < SIZES.min ? 'weak-algorithm' : 'limit-exceeded',
      `the server's group has ${bits} bits, not from 2048 to 8192`,
    );
  requireElement(generator, prime);
  const outcome = yield* inGroup(prime, generator, 32);
  return { ...outcome, transcript: concatBytes(encode(sizes, SIZES), encode(group, chosen), outcome.transcript) };
}

function* inGroup(prime: bigint, generator: bigint, firstMessage: number): Exchange {
  const exponent = toBigInt(randomBytes(EXPONENT_LENGTH));
  const own = pow(generator, exponent, prime);
  const replyCodec = numbered(firstMessage + 1, reply);
  const question = { payload: encode(numbered(firstMessage, number), own), answer: replyCodec.number };
  const { hostKey, value, signature } = decode(replyCodec, yield question);
  requireElement(value, prime);
  const transcript = concatBytes(encode(number, own), encode(number, value));
  return { hostKey, signature, transcript, secret: encode(number, pow(value, exponent, prime)) };
}

function requireElement(value: bigint, prime: bigint): void {
  if (value <= 1n || value >= prime - 1n) throw badPublicValue();
}

/** By the RFC's own formula, which is shorter than the digits and easier to check. */
export function primeOf(bits: keyof typeof OFFSETS): bigint {
  const size = BigInt(bits);
  return 2n ** size - 2n ** (size - 64n) - 1n + 2n ** 64n * (piTimesTwoTo(size - 130n) + OFFSETS[bits]);
}

/** Machin's formula, with spare bits for the rounding. */
function piTimesTwoTo(power: bigint): bigint {
  const SPARE = 32n;
  function arcCotangent(x: bigint): bigint {
    let sum = 0n;
    for (let term = (1n << (power + SPARE)) / x, divisor = 1n; term !== 0n; term /= -x * x, divisor += 2n)
      sum += term / divisor;
    return sum;
  }
  return (16n * arcCotangent(5n) - 4n * arcCotangent(239n)) >> SPARE;
}
