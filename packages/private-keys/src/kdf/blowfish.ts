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

// One constant array lets the compiler drop its bounds checks. A hash never pauses, so calls cannot overlap in it.
const state = new Int32Array(2 * STATE_WORDS);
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
  const results: [Uint8Array, Uint8Array] = [encryptPlaintext(0), encryptPlaintext(SECOND)];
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
      rightA = rightA ^ at(round) ^ feistel(0, a);
      rightB = rightB ^ at(SECOND + round) ^ feistel(SECOND, b);
      a = a ^ at(round + 1) ^ feistel(0, rightA);
      b = b ^ at(SECOND + round + 1) ^ feistel(SECOND, rightB);
    }
    state[index] = leftA = rightA ^ at(17);
    state[index + 1] = rightA = a;
    state[SECOND + index] = leftB = rightB ^ at(SECOND + 17);
    state[SECOND + index + 1] = rightB = b;
  }
}

function encryptPlaintext(lane: number): Uint8Array {
  const text = new DataView(encodeText(PLAINTEXT).buffer);
  for (let offset = 0; offset < text.byteLength; offset += 8) {
    let [left, right] = [text.getInt32(offset), text.getInt32(offset + 4)];
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      for (let round = 0; round < 16; round++) {
        left ^= at(lane + round);
        [left, right] = [right ^ feistel(lane, left), left];
      }
      [left, right] = [right ^ at(lane + 17), left ^ at(lane + 16)];
    }
    const isLittleEndian = true;
    text.setInt32(offset, left, isLittleEndian);
    text.setInt32(offset + 4, right, isLittleEndian);
  }
  return new Uint8Array(text.buffer);
}

function feistel(lane: number, half: number): number {
  const boxes = lane + P_WORDS;
  const sum = at(boxes + (half >>> 24)) + at(boxes + 256 + ((half >>> 16) & 255));
  return ((sum ^ at(boxes + 512 + ((half >>> 8) & 255))) + at(boxes + 768 + (half & 255))) | 0;
}

function at(index: number): number {
  return state[index] ?? 0;
}

function wordsOf(...digests: readonly Uint8Array[]): Int32Array {
  const views = digests.map(({ buffer, byteOffset }) => new DataView(buffer, byteOffset));
  return NO_DATA.map((_, index) => views[Math.floor(index / INPUT_WORDS)]?.getInt32((index % INPUT_WORDS) * 4) ?? 0);
}
