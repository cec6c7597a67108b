import { type HashName, hash, pbkdf2 as platformPbkdf2 } from '@sshwire/crypto';
import { concatBytes, decodeText, fromBigInt, padStart, toBigInt } from '@sshwire/wire/bytes';
import { runInSlices } from '@sshwire/wire/support';
import { type Kdf, requireParameters } from './kdf.js';
import { untilAborted } from './pacing.js';

const HASHES_PER_STEP = 1000;
const PKCS12_BLOCK = 64;
const SHA1_LENGTH = 20;

/** RFC 8018 §5.2. */
export function pbkdf2(hashName: HashName, salt: Uint8Array, iterations: number, length: number): Kdf {
  return iterated(`pbkdf2-${hashName}`, iterations, (passphrase, { signal }) =>
    untilAborted(platformPbkdf2(hashName, passphrase, salt, iterations, length), signal),
  );
}

/** RFC 8018 §5.1. */
export function pbkdf1(hashName: HashName, salt: Uint8Array, iterations: number): Kdf {
  return iterated(`pbkdf1-${hashName}`, iterations, (passphrase, options) =>
    runInSlices(rehash(hashName, concatBytes(passphrase, salt), iterations, 0, 1), options),
  );
}

/** RFC 7292 appendix B with SHA-1: the key, then an IV of eight bytes. */
export function pkcs12(salt: Uint8Array, iterations: number, keyLength: number): Kdf {
  const chainCount = Math.ceil(keyLength / SHA1_LENGTH) + 1;

  function* material(id: number, start: Uint8Array, length: number, firstChain: number): Generator<number, Uint8Array> {
    let input = start;
    let output: Uint8Array = new Uint8Array();
    for (let chain = firstChain; output.length < length; chain++) {
      const digest = yield* rehash(
        'sha1',
        concatBytes(new Uint8Array(PKCS12_BLOCK).fill(id), input),
        iterations,
        chain,
        chainCount,
      );
      output = concatBytes(output, digest);
      input = addToEachBlock(input, toBigInt(fillBlocks(digest)) + 1n);
    }
    return output.subarray(0, length);
  }

  function* derive(passphrase: Uint8Array): Generator<number, Uint8Array> {
    const input = concatBytes(fillBlocks(salt), fillBlocks(toUtf16Be(`${decodeText(passphrase)}\0`)));
    return concatBytes(yield* material(1, input, keyLength, 0), yield* material(2, input, 8, chainCount - 1));
  }

  return iterated('pkcs12-sha1', iterations, (passphrase, options) => runInSlices(derive(passphrase), options));
}

/** The derivations of older formats, which are a few hashes and cost an attacker nothing. */
export function quickKdf(name: string, derive: (passphrase: Uint8Array) => Uint8Array): Kdf {
  return { name, parameters: {}, costs: [], derive: async (passphrase) => derive(passphrase) };
}

function iterated(name: string, iterations: number, derive: Kdf['derive']): Kdf {
  requireParameters(iterations > 0, name);
  return { name, parameters: { iterations }, costs: [['iterations', iterations]], derive };
}

/** Hashes `count` times over, as chain number `chain` of `chainCount`. */
function* rehash(
  hashName: HashName,
  input: Uint8Array,
  count: number,
  chain: number,
  chainCount: number,
): Generator<number, Uint8Array> {
  let digest = input;
  for (let done = 1; done <= count; done++) {
    digest = hash(hashName, digest);
    if (done % HASHES_PER_STEP === 0) yield (chain + done / count) / chainCount;
  }
  input.fill(0);
  return digest;
}

function fillBlocks(bytes: Uint8Array): Uint8Array {
  const length = Math.ceil(bytes.length / PKCS12_BLOCK) * PKCS12_BLOCK;
  return new Uint8Array(length).map((_, index) => bytes[index % bytes.length] ?? 0);
}

function addToEachBlock(input: Uint8Array, addend: bigint): Uint8Array {
  const output = new Uint8Array(input.length);
  for (let start = 0; start < input.length; start += PKCS12_BLOCK) {
    const sum = BigInt.asUintN(PKCS12_BLOCK * 8, toBigInt(input.subarray(start, start + PKCS12_BLOCK)) + addend);
    output.set(padStart(fromBigInt(sum), PKCS12_BLOCK), start);
  }
  return output;
}

function toUtf16Be(text: string): Uint8Array {
  return new Uint8Array(text.length * 2).map((_, index) => text.charCodeAt(index >> 1) >> (index % 2 === 0 ? 8 : 0));
}
