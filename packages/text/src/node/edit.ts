import { closeSync, existsSync, openSync, realpathSync, rmSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { SshwireError } from '@sshwire/wire';
import { equalBytes } from '@sshwire/wire/bytes';
import { aboutFile, systemCode } from './failure.js';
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
export async function editFile<T>(
  file: string,
  { mayCreate, isPrivate, keepsOld }: EditOptions,
  change: (bytes: Uint8Array) => { content: Uint8Array; result: T },
): Promise<T> {
  if (file === '-') throw new SshwireError('invalid-argument', 'standard input cannot be edited; name a file');
  const lock = `${existsSync(file) ? realpathSync(file) : file}.lock`;
  await takeLock(lock, file);
  try {
    return aboutFile(file, () => {
      const isNew = mayCreate === true && !existsSync(file);
      const old = isNew ? new Uint8Array() : readAll(file, 'list');
      const { content, result } = change(old);
      if (equalBytes(content, old)) return result;
      // An earlier one may be a link to a file that is not ours to overwrite.
      if (keepsOld) rmSync(`${file}.old`, { force: true });
      const backup = keepsOld ? [{ file: `${file}.old`, content: old, isPrivate: true }] : [];
      writeAtomically(...backup, { file, content, force: true, isPrivate: isNew && isPrivate === true });
      return result;
    });
  } finally {
    rmSync(lock, { force: true });
  }
}

async function takeLock(lock: string, file: string): Promise<void> {
  for (let tries = 0; tries < LOCK_TRIES; tries++) {
    try {
      return aboutFile(file, () => closeSync(openSync(lock, 'wx')));
    } catch (error) {
      if (systemCode(Object(error).cause) !== 'EEXIST') throw error;
      await setTimeout(LOCK_RETRY_MILLISECONDS);
    }
  }
  throw new SshwireError('unavailable', `${lock}: another edit holds this lock; if none is running, remove it`);
}
