import { realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname } from 'node:path';

const WRITABLE_BY_OTHERS = 0o022;

/** A file or folder for which sshd ignores an authorized_keys file. */
export interface AccessFault {
  readonly path: string;
  readonly cause: 'writable-by-others';
}

/** With StrictModes, sshd ignores a file that anyone but its owner could have changed. A missing file throws Node's error. */
export function strictModesFaults(file: string): AccessFault[] {
  if (file === '-' || process.platform === 'win32') return [];
  const path = realpathSync(file);
  const folder = dirname(path);
  // A file elsewhere may be a draft, whose folders say nothing about where it will be used.
  const isInPlace = basename(folder) === '.ssh' || folder === homedir();
  const paths = isInPlace ? [path, folder, ...(folder === homedir() ? [] : [dirname(folder)])] : [path];
  return paths.filter(isWritableByOthers).map((path) => ({ path, cause: 'writable-by-others' }));
}

function isWritableByOthers(path: string): boolean {
  return (statSync(path).mode & WRITABLE_BY_OTHERS) !== 0;
}
