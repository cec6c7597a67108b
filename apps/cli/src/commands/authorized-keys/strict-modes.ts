import { realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname } from 'node:path';
import { Refusal } from '../../io/failure.js';

const WRITABLE_BY_OTHERS = 0o022;

/** With StrictModes, sshd ignores a file that anyone but its owner could have changed. */
export function strictModesFaults(file: string): Refusal[] {
  if (file === '-' || process.platform === 'win32') return [];
  const path = realpathSync(file);
  const folder = dirname(path);
  // A file elsewhere may be a draft, whose folders say nothing about where it will be used.
  const isInPlace = basename(folder) === '.ssh' || folder === homedir();
  const paths = isInPlace ? [path, folder, ...(folder === homedir() ? [] : [dirname(folder)])] : [path];
  return paths
    .filter((each) => (statSync(each).mode & WRITABLE_BY_OTHERS) !== 0)
    .map((each) => new Refusal(`${each}: others may write to it, so sshd ignores the keys; mend that with chmod go-w`));
}
