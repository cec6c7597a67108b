import { readAll, readSome } from '@sshwire/text/node';
import { about } from './failure.js';

const MAX_ANSWER_LENGTH = 1024;

/** Reads a whole file and hands it to `parse`. A failure of either names the file. */
export function readWith<T>(file: string, parse: (bytes: Uint8Array) => T | Promise<T>): Promise<T> {
  return about(file, () => parse(readAll(file, 'item')));
}

/** `readWith` for a trust file or a list of keys, which may be far longer. */
export function readListWith<T>(file: string, parse: (bytes: Uint8Array) => T): Promise<T> {
  return about(file, () => parse(readAll(file, 'list')));
}

/** One line of standard input, and no more of it. */
export function readAnswer(): string {
  const byte = new Uint8Array(1);
  let answer = '';
  while (answer.length < MAX_ANSWER_LENGTH && readSome(0, byte) > 0 && byte[0] !== 0x0a)
    answer += String.fromCharCode(...byte);
  return answer;
}
