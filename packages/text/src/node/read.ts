import { closeSync, openSync, readSync } from 'node:fs';
import { SshwireError } from '@sshwire/wire';
import { startsWith } from '@sshwire/wire/bytes';
import { systemCode } from './failure.js';
import { systemPath } from './paths.js';

const CHUNK_LENGTH = 65_536;
const MEBIBYTE = 1024 * 1024;
// Endless input is only noticed at the limit, so each kind of file has the lowest that its parser allows.
const MAX_MEBIBYTES = { item: 16, list: 128, krl: 256 } as const;
const RETRY_MILLISECONDS = 5;

/** A file, or standard input for `-`, piece by piece. Each piece is overwritten by the next. */
export function* readChunks(file: string): Generator<Uint8Array> {
  const descriptor = file === '-' ? 0 : openSync(systemPath(file), 'r');
  const buffer = new Uint8Array(CHUNK_LENGTH);
  try {
    for (let length = readSome(descriptor, buffer); length > 0; length = readSome(descriptor, buffer)) {
      yield buffer.subarray(0, length);
    }
  } finally {
    if (file !== '-') closeSync(descriptor);
  }
}

/** A whole file, or `limit-exceeded`. The size is counted as it is read, because a pipe or a device does not tell it. */
export function readAll(file: string, kind: 'item' | 'list'): Uint8Array {
  const chunks: Uint8Array[] = [];
  let length = 0;
  let limit: number = MAX_MEBIBYTES[kind];
  for (const chunk of readChunks(file)) {
    if (length === 0 && startsWith(chunk, 'SSHKRL')) limit = MAX_MEBIBYTES.krl;
    length += chunk.length;
    if (length > limit * MEBIBYTE) {
      throw new SshwireError('limit-exceeded', `the file is longer than the limit of ${limit} MiB`);
    }
    chunks.push(chunk.slice());
  }
  return Buffer.concat(chunks);
}

/** `readSync` that waits for data. */
export function readSome(descriptor: number, buffer: Uint8Array): number {
  for (;;) {
    try {
      return readSync(descriptor, buffer);
    } catch (error) {
      // Another process may have made our standard input non-blocking.
      if (systemCode(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
  }
}
