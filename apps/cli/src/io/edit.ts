import { closeSync, existsSync, openSync, realpathSync, rmSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { equalBytes } from '@sshwire/wire/bytes';
import { about, Refusal, systemCode } from './failure.js';
import { readAll } from './read.js';
import { writeAtomically } from './write.js';

const LOCK_TRIES = 200;
const LOCK_RETRY_MILLISECONDS = 25;

/** Reads, changes and replaces a file. Two edits at once would lose one, so they take turns through a lock file. */
export function editFile<T>(
  file: string,
  mayCreate: boolean,
  change: (bytes: Uint8Array) => { content: Uint8Array; result: T },
): Promise<T> {
  return about(file, async () => {
    if (file === '-') throw new Refusal('standard input cannot be edited; name a file');
    const lock = `${existsSync(file) ? realpathSync(file) : file}.lock`;
    await takeLock(lock);
    try {
      const old = mayCreate && !existsSync(file) ? new Uint8Array() : readAll(file, 'list');
      const { content, result } = change(old);
      if (!equalBytes(content, old)) await writeAtomically({ file, content, force: true });
      return result;
    } finally {
      rmSync(lock, { force: true });
    }
  });
}

async function takeLock(lock: string): Promise<void> {
  for (let tries = 0; tries < LOCK_TRIES; tries++) {
    try {
      return closeSync(openSync(lock, 'wx'));
    } catch (error) {
      if (systemCode(error) !== 'EEXIST') throw error;
      await setTimeout(LOCK_RETRY_MILLISECONDS);
    }
  }
  throw new Refusal(`${lock}: another edit holds this lock; if none is running, remove it`);
}
