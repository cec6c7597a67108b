import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { encodeText } from '@sshwire/wire/bytes';
import { about, Refusal, systemCode } from './failure.js';
import { printFile } from './output.js';

export interface WriteOptions {
  /** Replace a file that exists. It keeps its owner and, unless it is private, its mode. */
  readonly force?: boolean | undefined;
  /** Mode 0600, from the moment that it exists. */
  readonly isPrivate?: boolean;
}

/** Writes to a file, or to standard output if there is none or it is `-`. */
export function deliver(file: string | undefined, text: string, options: WriteOptions): Promise<void> {
  const whole = text.endsWith('\n') ? text : `${text}\n`;
  return file === undefined || file === '-' ? printFile(whole) : writeAtomically(file, whole, options);
}

/** Fails early, before a prompt or slow work, where `writeAtomically` would fail late. */
export function requireAbsent(file: string | undefined, { force }: WriteOptions): void {
  if (force || file === undefined || file === '-' || !fs.existsSync(file)) return;
  throw new Refusal(`${file}: the file exists already; add --force to replace it`);
}

/** The file is whole and new, or else untouched: the content goes into a neighbour, which then takes its name. */
export function writeAtomically(file: string, content: string | Uint8Array, options: WriteOptions): Promise<void> {
  return about(file, () => {
    const bytes = typeof content === 'string' ? encodeText(content) : content;
    const old = options.force ? fs.statSync(file, { throwIfNoEntry: false }) : undefined;
    // A device or a pipe must stay what it is.
    if (old && !old.isFile()) return fs.writeFileSync(file, bytes);
    const target = old ? fs.realpathSync(file) : file;
    const temporary = join(dirname(target), `.${basename(target).slice(0, 64)}.${randomUUID()}`);
    try {
      writeNew(temporary, bytes, options, old);
      if (options.force) fs.renameSync(temporary, target);
      else linkUnlessPresent(temporary, target);
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  });
}

function writeNew(path: string, bytes: Uint8Array, { isPrivate }: WriteOptions, old: fs.Stats | undefined): void {
  const descriptor = fs.openSync(path, 'wx', isPrivate || old ? 0o600 : 0o644);
  try {
    fs.writeFileSync(descriptor, bytes);
    const created = fs.fstatSync(descriptor);
    if (old && (old.uid !== created.uid || old.gid !== created.gid)) fs.fchownSync(descriptor, old.uid, old.gid);
    if (old && !isPrivate) fs.fchmodSync(descriptor, old.mode & 0o7777);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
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
