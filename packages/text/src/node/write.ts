import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { SshwireError } from '@sshwire/wire';
import { encodeText } from '@sshwire/wire/bytes';
import { requireKnownMembers } from '@sshwire/wire/support';
import { aboutFile, systemCode } from './failure.js';
import { targetOf } from './paths.js';

export interface WriteOptions {
  /** Replace a file that exists. It keeps its owner and, as far as a private file may, its mode. */
  readonly force?: boolean | undefined;
  /** For its owner alone, from the moment that it exists. */
  readonly isPrivate?: boolean;
}

export interface NewFile extends WriteOptions {
  readonly file: string;
  readonly content: string | Uint8Array;
  /** With `force`, take the name itself, even if it is a link to another file. */
  readonly replacesLink?: boolean;
}

const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

/**
 * Each file ends whole and new, or untouched. All the contents go into neighbours first, which then take the names in
 * order, so the file that matters most goes last. An unknown member is `invalid-argument`.
 */
export function writeAtomically(...files: readonly NewFile[]): void {
  for (const file of files) requireKnownMembers(file, ['file', 'content', 'force', 'isPrivate', 'replacesLink']);
  withStaged(files, (commits) => {
    for (const commit of commits) commit();
  });
}

/** Writes each content into a neighbour, and gives `use` the steps that put them in place. What is left over is removed. */
export function withStaged<T>(files: readonly NewFile[], use: (commits: readonly (() => void)[]) => T): T {
  const temporaries: string[] = [];
  try {
    return use(
      files.map((newFile) => {
        const commit = aboutFile(newFile.file, () => stage(newFile, temporaries));
        return () => aboutFile(newFile.file, commit);
      }),
    );
  } finally {
    for (const temporary of temporaries) fs.rmSync(temporary, { force: true });
  }
}

/** Removes the neighbours of a file that a killed process left. */
export function removeTemporaries(target: string): void {
  const start = temporaryStart(target);
  for (const name of fs.readdirSync(dirname(target)))
    if (name.startsWith(start) && UUID.test(name.slice(start.length)))
      fs.rmSync(join(dirname(target), name), { force: true });
}

function temporaryStart(target: string): string {
  return `.${basename(target).slice(0, 64)}.`;
}

function stage({ file, content, force, isPrivate, replacesLink }: NewFile, temporaries: string[]): () => void {
  const bytes = typeof content === 'string' ? encodeText(content) : content;
  const followsLink = force && !replacesLink;
  const old = followsLink ? fs.statSync(file, { throwIfNoEntry: false }) : undefined;
  // A device or a pipe must stay what it is.
  if (old && !old.isFile()) return () => fs.writeFileSync(file, bytes);
  if (replacesLink && fs.lstatSync(file, { throwIfNoEntry: false })?.isDirectory())
    throw new SshwireError('unavailable', 'this is a folder, not a file');
  const target = followsLink ? targetOf(file) : file;
  const temporary = join(dirname(target), temporaryStart(target) + randomUUID());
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
