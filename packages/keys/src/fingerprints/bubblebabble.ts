import type { PublicKey } from '../key-types.js';
import { digestOf } from './fingerprint.js';

const VOWELS = 'aeiouy';
const CONSONANTS = 'bcdfghklmnprstvzx';

/** The key's SHA-1 as words that can be read aloud, as `ssh-keygen -B` prints it. A certificate is `wrong-kind`. */
export function bubblebabble(key: PublicKey): string {
  const digest = digestOf(key, 'sha1');
  const vowel = (index: number): string => VOWELS.charAt(Math.floor(index) % VOWELS.length);
  const consonant = (index: number): string => CONSONANTS.charAt(index & 15);
  let seed = 1;
  let words = 'x';
  for (let index = 0; index < digest.length; index += 2) {
    const [first = 0, second = 0] = digest.subarray(index);
    words += vowel((first >> 6) + seed) + consonant(first >> 2) + vowel((first & 3) + seed / 6);
    words += `${consonant(second >> 4)}-${consonant(second)}`;
    seed = (seed * 5 + first * 7 + second) % 36;
  }
  return `${words}${vowel(seed)}x${vowel(seed / 6)}x`;
}
