import { realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname } from 'node:path';
import { Refusal } from '../../io/failure.js';

const WRITABLE_BY_OTHERS = 0o022;

export function strictModesFaults(file: string): Refusal[] {
  return looseAround(file).map(
    (path) => new Refusal(`${path}: others may write to it, so sshd ignores the keys; mend that with chmod go-w`),
  );
}

/** With StrictModes, sshd ignores a file that anyone but its owner could have changed. */
export function looseAround(file: string): string[] {
  if (file === '-' || process.platform === 'win32') return [];
  const path = realpathSync(file);
  const folder = dirname(path);
  // A file elsewhere may be a draft, whose folders say nothing about where it will be used.
  const isInPlace = basename(folder) === '.ssh' || folder === homedir();
  const paths = isInPlace ? [path, folder, ...(folder === homedir() ? [] : [dirname(folder)])] : [path];
  return paths.filter(isWritableByOthers);
}

export function isWritableByOthers(path: string): boolean {
  return path !== '-' && process.platform !== 'win32' && (statSync(path).mode & WRITABLE_BY_OTHERS) !== 0;
}
