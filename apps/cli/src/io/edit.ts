import { closeSync, existsSync, openSync, realpathSync, rmSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { equalBytes } from '@sshwire/wire/bytes';
import { about, Refusal, systemCode } from './failure.js';
import { readAll } from './read.js';
import { writeAtomically } from './write.js';

const LOCK_TRIES = 200;
const LOCK_RETRY_MILLISECONDS = 25;

export interface EditOptions {
  readonly mayCreate?: boolean;
  /** A file that is created is for its owner alone. */
  readonly isPrivate?: boolean;
  /** Leave what the file held in FILE.old. */
  readonly keepsOld?: boolean;
}

/** Reads, changes and replaces a file. Two edits at once would lose one, so they take turns through a lock file. */
export function editFile<T>(
  file: string,
  { mayCreate, isPrivate, keepsOld }: EditOptions,
  change: (bytes: Uint8Array) => { content: Uint8Array; result: T },
): Promise<T> {
  return about(file, async () => {
    if (file === '-') throw new Refusal('standard input cannot be edited; name a file');
    const lock = `${existsSync(file) ? realpathSync(file) : file}.lock`;
    await takeLock(lock);
    try {
      const isNew = mayCreate === true && !existsSync(file);
      const old = isNew ? new Uint8Array() : readAll(file, 'list');
      const { content, result } = change(old);
      if (equalBytes(content, old)) return result;
      // An earlier one may be a link to a file that is not ours to overwrite.
      if (keepsOld) rmSync(`${file}.old`, { force: true });
      const backup = keepsOld ? [{ file: `${file}.old`, content: old, isPrivate: true }] : [];
      await writeAtomically(...backup, { file, content, force: true, isPrivate: isNew && isPrivate === true });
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
