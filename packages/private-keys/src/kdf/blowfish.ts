// bcrypt_pbkdf's hash, for two salts at once. Each Blowfish round waits on the one before, so a processor has room to
// run a second, independent lane beside it almost for free.
import { encodeText } from '@sshwire/wire/bytes';
import { piWords } from './pi.js';

const P_WORDS = 18;
const STATE_WORDS = P_WORDS + 4 * 256;
/** Where the second lane's state starts. */
const SECOND = STATE_WORDS;
const INPUT_WORDS = 16;
const REPEATS = 64;
const PLAINTEXT = 'OxychromaticBlowfishSwatDynamite';

/** One half of a block after a round, from the round's number and both halves before it. */
type Round = (index: number, half: number, other: number) => number;

// A hash never pauses, so calls cannot overlap in the one state.
const state = new Int32Array(2 * STATE_WORDS);
const roundA = roundIn(0);
const roundB = roundIn(SECOND);
const NO_DATA = new Int32Array(2 * INPUT_WORDS);
let initialState: Int32Array | undefined;

/** `passphrase` and each salt are SHA-512 digests. Each result is 32 bytes. */
export function bcryptHashPair(
  passphrase: Uint8Array,
  salts: readonly [Uint8Array, Uint8Array],
): [Uint8Array, Uint8Array] {
  const key = wordsOf(passphrase, passphrase);
  const salt = wordsOf(...salts);
  initialState ??= piWords(STATE_WORDS);
  state.set(initialState);
  state.set(initialState, SECOND);
  mix(key, salt);
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    mix(salt, NO_DATA);
    mix(key, NO_DATA);
  }
  const results: [Uint8Array, Uint8Array] = [encryptPlaintext(0, roundA), encryptPlaintext(SECOND, roundB)];
  for (const secret of [state, key, salt]) secret.fill(0);
  return results;
}

/** Blowfish's key schedule. `key` and `data` hold the first lane's words, then the second's. */
function mix(key: Int32Array, data: Int32Array): void {
  for (let index = 0; index < P_WORDS; index++) {
    state[index] = at(index) ^ (key[index % INPUT_WORDS] ?? 0);
    state[SECOND + index] = at(SECOND + index) ^ (key[INPUT_WORDS + (index % INPUT_WORDS)] ?? 0);
  }
  let leftA = 0;
  let rightA = 0;
  let leftB = 0;
  let rightB = 0;
  for (let index = 0; index < STATE_WORDS; index += 2) {
    const word = index & (INPUT_WORDS - 1);
    let a = leftA ^ (data[word] ?? 0) ^ at(0);
    let b = leftB ^ (data[INPUT_WORDS + word] ?? 0) ^ at(SECOND);
    rightA ^= data[word + 1] ?? 0;
    rightB ^= data[INPUT_WORDS + word + 1] ?? 0;
    for (let round = 1; round < 17; round += 2) {
      rightA = roundA(round, rightA, a);
      rightB = roundB(round, rightB, b);
      a = roundA(round + 1, a, rightA);
      b = roundB(round + 1, b, rightB);
    }
    state[index] = leftA = rightA ^ at(17);
    state[index + 1] = rightA = a;
    state[SECOND + index] = leftB = rightB ^ at(SECOND + 17);
    state[SECOND + index + 1] = rightB = b;
  }
}

function encryptPlaintext(lane: number, round: Round): Uint8Array {
  const text = new DataView(encodeText(PLAINTEXT).buffer);
  for (let offset = 0; offset < text.byteLength; offset += 8) {
    let [left, right] = [text.getInt32(offset), text.getInt32(offset + 4)];
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      left ^= at(lane);
      for (let index = 1; index < 17; index += 2) {
        right = round(index, right, left);
        left = round(index + 1, left, right);
      }
      [left, right] = [right ^ at(lane + 17), left];
    }
    const isLittleEndian = true;
    text.setInt32(offset, left, isLittleEndian);
    text.setInt32(offset + 4, right, isLittleEndian);
  }
  return new Uint8Array(text.buffer);
}

/** A closure over one view for each table compiles to loads from fixed addresses, which halves the time. */
function roundIn(lane: number): Round {
  const box = (number: number): Int32Array => state.subarray(lane + P_WORDS + number * 256).subarray(0, 256);
  const subkeys = state.subarray(lane, lane + P_WORDS);
  const [s0, s1, s2, s3] = [box(0), box(1), box(2), box(3)];
  return (index, half, other) =>
    half ^
    (subkeys[index] ?? 0) ^
    ((((s0[other >>> 24] ?? 0) + (s1[(other >>> 16) & 255] ?? 0)) ^ (s2[(other >>> 8) & 255] ?? 0)) +
      (s3[other & 255] ?? 0));
}

function at(index: number): number {
  return state[index] ?? 0;
}

function wordsOf(...digests: readonly Uint8Array[]): Int32Array {
  const views = digests.map(({ buffer, byteOffset }) => new DataView(buffer, byteOffset));
  return NO_DATA.map((_, index) => views[Math.floor(index / INPUT_WORDS)]?.getInt32((index % INPUT_WORDS) * 4) ?? 0);
}
