import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { encodeText } from '@sshwire/wire/bytes';
import { aboutFile, systemCode } from './failure.js';

export interface WriteOptions {
  /** Replace a file that exists. It keeps its owner and, as far as a private file may, its mode. */
  readonly force?: boolean | undefined;
  /** For its owner alone, from the moment that it exists. */
  readonly isPrivate?: boolean;
}

export interface NewFile extends WriteOptions {
  readonly file: string;
  readonly content: string | Uint8Array;
}

/**
 * Each file ends whole and new, or untouched. All the contents go into neighbours first, which then take the names in
 * order, so the file that matters most goes last.
 */
export function writeAtomically(...files: readonly NewFile[]): void {
  const temporaries: string[] = [];
  try {
    const commits: [string, () => void][] = [];
    for (const newFile of files)
      commits.push([newFile.file, aboutFile(newFile.file, () => stage(newFile, temporaries))]);
    for (const [file, commit] of commits) aboutFile(file, commit);
  } finally {
    for (const temporary of temporaries) fs.rmSync(temporary, { force: true });
  }
}

function stage({ file, content, force, isPrivate }: NewFile, temporaries: string[]): () => void {
  const bytes = typeof content === 'string' ? encodeText(content) : content;
  const old = force ? fs.statSync(file, { throwIfNoEntry: false }) : undefined;
  // A device or a pipe must stay what it is.
  if (old && !old.isFile()) return () => fs.writeFileSync(file, bytes);
  const target = old ? fs.realpathSync(file) : file;
  const temporary = join(dirname(target), `.${basename(target).slice(0, 64)}.${randomUUID()}`);
  const descriptor = fs.openSync(temporary, 'wx', isPrivate || old ? 0o600 : 0o644);
  temporaries.push(temporary);
  try {
    fs.writeFileSync(descriptor, bytes);
    if (old) inheritOwnerAndMode(descriptor, old, isPrivate);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
  return () => (force ? fs.renameSync(temporary, target) : linkUnlessPresent(temporary, target));
}

function inheritOwnerAndMode(descriptor: number, old: fs.Stats, isPrivate = false): void {
  const created = fs.fstatSync(descriptor);
  if (old.uid !== created.uid || old.gid !== created.gid) fs.fchownSync(descriptor, old.uid, old.gid);
  fs.fchmodSync(descriptor, isPrivate ? (old.mode & 0o200) | 0o400 : old.mode & 0o7777);
}

/** Unlike a rename, a link fails if the name has been taken in the meantime. */
function linkUnlessPresent(source: string, target: string): void {
  try {
    fs.linkSync(source, target);
  } catch (error) {
    if (systemCode(error) === 'EEXIST') throw error;
    // FAT and some network file systems have no links.
    fs.copyFileSync(source, target, fs.constants.COPYFILE_EXCL);
  }
}
