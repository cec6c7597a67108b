import * as fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { SshwireError } from '@sshwire/wire';
import { equalBytes } from '@sshwire/wire/bytes';
import { aboutFile, systemCode } from './failure.js';
import { tryLock, unlock } from './lock.js';
import { targetOf } from './paths.js';
import { readAll } from './read.js';
import { removeTemporaries, withStaged } from './write.js';

const LOCK_RETRY_MILLISECONDS = 25;
const MAX_ROUNDS = 8;
/** From this round on, lines that another program keeps appending are carried over, as waiting for a pause could be in vain. */
const IMPATIENT_ROUND = 3;
const LF = 0x0a;

export interface EditOptions {
  readonly mayCreate?: boolean;
  /** A file that is created is for its owner alone. */
  readonly isPrivate?: boolean;
  /** Leave what the file held in FILE.old. */
  readonly keepsOld?: boolean;
}

/**
 * Reads, changes and replaces a file. Our own edits take turns through a lock file. Other programs know nothing of that, so if
 * one changes the file meanwhile, `change` is called again. A file that cannot be read or replaced is `unavailable`.
 */
export async function editFile<T>(
  file: string,
  options: EditOptions,
  change: (bytes: Uint8Array) => { content: Uint8Array; result: T },
): Promise<T> {
  if (file === '-') throw new SshwireError('invalid-argument', 'standard input cannot be edited; name a file');
  const target = aboutFile(file, () => targetOf(file));
  const [lock, since] = [`${target}.lock`, Date.now()];
  while (!aboutFile(file, () => tryLock(lock, since))) await setTimeout(LOCK_RETRY_MILLISECONDS);
  try {
    return aboutFile(file, () => {
      for (const path of [target, `${file}.old`]) removeTemporaries(path);
      for (let round = 1; round <= MAX_ROUNDS; round++) {
        const old = options.mayCreate && !fs.existsSync(target) ? undefined : readAll(target, 'list');
        const { content, result } = change(old ?? new Uint8Array());
        if (equalBytes(content, old ?? new Uint8Array())) return result;
        if (replace({ ...options, file, target, old, content }, round >= IMPATIENT_ROUND)) return result;
      }
      throw new SshwireError('unavailable', 'another program keeps changing the file, so it was left alone');
    });
  } finally {
    unlock(lock);
  }
}

interface Replacement extends EditOptions {
  readonly file: string;
  readonly target: string;
  /** Nothing if there was no file. */
  readonly old: Uint8Array | undefined;
  readonly content: Uint8Array;
}

/** Whether the file was still as it had been read, and so was replaced. */
function replace(replacement: Replacement, mayHaveGrown: boolean): boolean {
  const { file, target, old, content, keepsOld, isPrivate = false } = replacement;
  const main = old ? { file, content, force: true } : { file: target, content, isPrivate };
  const backup =
    keepsOld && old ? [{ file: `${file}.old`, content: old, force: true, isPrivate: true, replacesLink: true }] : [];
  return withStaged([main, ...backup], ([commit, commitBackup]) => {
    try {
      if (!old) commit?.();
      else if (!swapIfUnchanged(target, old, mayHaveGrown, () => commit?.())) return false;
    } catch (error) {
      const code = systemCode(Object(error).cause);
      if (code === 'EEXIST') return false;
      // A mount point cannot be replaced, but it can be added to.
      if (code !== 'EBUSY' || !old || !startsWithBytes(content, old)) throw error;
      appendWhole(target, content.subarray(old.length));
    }
    // Only now, so that an edit which fails leaves the earlier backup.
    commitBackup?.();
    return true;
  });
}

/** The old file stays open across the swap, so that what was appended to it at the last moment can be carried over. */
function swapIfUnchanged(target: string, old: Uint8Array, mayHaveGrown: boolean, swap: () => void): boolean {
  // Windows cannot replace a file that is open.
  const descriptor = process.platform === 'win32' ? undefined : fs.openSync(target, 'r');
  try {
    const current = fs.readFileSync(descriptor ?? target);
    const canCarryOver = mayHaveGrown && descriptor !== undefined && old.at(-1) === LF;
    if (!(canCarryOver ? startsWithBytes(current, old) : equalBytes(current, old))) return false;
    if (descriptor !== undefined && fs.fstatSync(descriptor).ino !== fs.statSync(target).ino) return false;
    swap();
    if (descriptor !== undefined)
      appendWhole(target, Buffer.concat([current.subarray(old.length), fs.readFileSync(descriptor)]));
    return true;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

function appendWhole(target: string, bytes: Uint8Array): void {
  if (bytes.length === 0) return;
  const { size } = fs.statSync(target);
  try {
    fs.appendFileSync(target, bytes);
  } catch (error) {
    if (fs.statSync(target).size > size) fs.truncateSync(target, size);
    throw error;
  }
}

function startsWithBytes(bytes: Uint8Array, start: Uint8Array): boolean {
  return equalBytes(bytes.subarray(0, start.length), start);
}
