import * as fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { SshwireError } from '@sshwire/wire';
import { equalBytes } from '@sshwire/wire/bytes';
import { requireKnownMembers } from '@sshwire/wire/support';
import { aboutFile, systemCode } from './failure.js';
import { tryLock, unlock } from './lock.js';
import { targetOf } from './paths.js';
import { readAll } from './read.js';
import { removeTemporaries, withStaged } from './write.js';

const LOCK_RETRY_MILLISECONDS = 25;
const MAX_ROUNDS = 16;

export interface EditOptions {
  readonly mayCreate?: boolean;
  /** A file that is created is for its owner alone. */
  readonly isPrivate?: boolean;
  /** Leave what the file held in FILE.old. */
  readonly keepsOld?: boolean;
}

/**
 * Reads, changes and replaces a file. Our own edits take turns through a lock file. Other programs know nothing of that, so if
 * one changes the file meanwhile, `change` is called again. A file that cannot be read or replaced is `unavailable`,
 * and an unknown option `invalid-argument`.
 */
export async function editFile<T>(
  file: string,
  options: EditOptions,
  change: (bytes: Uint8Array) => { content: Uint8Array; result: T },
): Promise<T> {
  if (typeof file !== 'string' || typeof change !== 'function')
    throw new SshwireError('invalid-argument', 'expected a path, options, and a function that returns the new content');
  requireKnownMembers(options, ['mayCreate', 'isPrivate', 'keepsOld']);
  if (file === '-') throw new SshwireError('invalid-argument', 'standard input cannot be edited; name a file');
  const target = aboutFile(file, () => targetOf(file));
  const [lock, since] = [`${target}.lock`, Date.now()];
  while (!aboutFile(file, () => tryLock(lock, since))) await setTimeout(LOCK_RETRY_MILLISECONDS);
  try {
    return aboutFile(file, () => editInRounds({ ...options, file, target }, change));
  } finally {
    unlock(lock);
  }
}

interface Edit extends EditOptions {
  readonly file: string;
  readonly target: string;
}

interface Replacement extends Edit {
  /** What the file holds; nothing if there is none. */
  readonly old: Uint8Array | undefined;
  /** What it would hold without this edit. */
  readonly input: Uint8Array;
  readonly content: Uint8Array;
}

/** `overtaken` is a replacement that was made, but with lines added that the change has not seen. */
type Outcome = 'replaced' | 'left' | 'overtaken';

function editInRounds<T>(edit: Edit, change: (bytes: Uint8Array) => { content: Uint8Array; result: T }): T {
  const { file, target, mayCreate } = edit;
  for (const path of [target, `${file}.old`]) removeTemporaries(path);
  let overtaken: Replacement | undefined;
  for (let round = 1; round <= MAX_ROUNDS; round++) {
    const old = mayCreate && !fs.existsSync(target) ? undefined : readAll(target, 'list');
    const current = old ?? new Uint8Array();
    const input = overtaken ? without(overtaken, current) : current;
    const { content, result } = change(input);
    if (equalBytes(content, current)) return result;
    const replacement = { ...edit, old, input, content };
    const outcome = replace(replacement);
    if (outcome === 'replaced') return result;
    if (outcome === 'overtaken') overtaken = replacement;
  }
  const state = overtaken ? 'its last lines were not edited' : 'it was left alone';
  throw new SshwireError('unavailable', `another program keeps changing the file, so ${state}`);
}

/** The file without an earlier round's change, which must not be made twice. */
function without({ input, content }: Replacement, current: Uint8Array): Uint8Array {
  return startsWithBytes(current, content) ? Buffer.concat([input, current.subarray(content.length)]) : current;
}

function replace({ file, target, old, input, content, keepsOld, isPrivate = false }: Replacement): Outcome {
  const main = old ? { file, content, force: true } : { file: target, content, isPrivate };
  const backup =
    keepsOld && old ? [{ file: `${file}.old`, content: input, force: true, isPrivate: true, replacesLink: true }] : [];
  return withStaged([main, ...backup], ([commit, commitBackup]) => {
    let outcome: Outcome = 'replaced';
    try {
      if (old) outcome = swapIfUnchanged(target, old, () => commit?.());
      else commit?.();
    } catch (error) {
      const code = systemCode(Object(error).cause);
      if (code === 'EEXIST') return 'left';
      // A mount point cannot be replaced, but it can be added to.
      if (code !== 'EBUSY' || !old || !startsWithBytes(content, old)) throw error;
      appendWhole(target, content.subarray(old.length));
    }
    // Only now, so that an edit which fails leaves the earlier backup.
    if (outcome !== 'left') commitBackup?.();
    return outcome;
  });
}

/** The old file stays open across the swap, so that what was appended to it at the last moment can be carried over. */
function swapIfUnchanged(target: string, old: Uint8Array, swap: () => void): Outcome {
  // Windows cannot replace a file that is open.
  const descriptor = process.platform === 'win32' ? undefined : fs.openSync(target, 'r');
  try {
    if (!equalBytes(fs.readFileSync(descriptor ?? target), old)) return 'left';
    if (descriptor !== undefined && fs.fstatSync(descriptor).ino !== fs.statSync(target).ino) return 'left';
    swap();
    const late = descriptor === undefined ? new Uint8Array() : fs.readFileSync(descriptor);
    appendWhole(target, late);
    return late.length > 0 ? 'overtaken' : 'replaced';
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
