import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname } from 'node:path';
import { aboutFile, realPath, systemPath } from '@sshwire/text/node';

const WRITABLE_BY_OTHERS = 0o022;
const ROOT = 0;

/** A file or folder for which sshd ignores an authorized_keys file. */
export interface AccessFault {
  readonly path: string;
  readonly cause: 'writable-by-others' | 'wrong-owner';
}

/**
 * With StrictModes, sshd ignores a file that anyone but the account and root could have changed. This checks the file, and in a
 * home folder the folders up to that. There are no faults on Windows. A missing file is `unavailable`.
 *
 * @param user The account. By default the one whose `.ssh` folder holds the file, or else this process's.
 */
export function strictModesFaults(file: string, user?: string): AccessFault[] {
  if (file === '-' || !process.getuid) return [];
  const ownUid = process.getuid();
  return aboutFile(file, () => {
    const real = realPath(file);
    const folder = dirname(real);
    // A file elsewhere may be a draft, whose folders say nothing about where it will be used.
    const home = folder === homedir() ? folder : basename(folder) === '.ssh' ? dirname(folder) : undefined;
    const isOwn = home === undefined || home === homedir();
    const account = uidNamed(user) ?? (isOwn ? ownUid : (uidAtHome(home) ?? statSync(systemPath(home)).uid));
    return [...new Set(home === undefined ? [real] : [real, folder, home])].flatMap((path): AccessFault[] => {
      const { mode, uid } = statSync(systemPath(path));
      if (uid !== ROOT && uid !== account) return [{ path, cause: 'wrong-owner' }];
      return mode & WRITABLE_BY_OTHERS ? [{ path, cause: 'writable-by-others' }] : [];
    });
  });
}

/** `id` also knows the accounts of a directory service. */
function uidNamed(user: string | undefined): number | undefined {
  try {
    return user === undefined ? undefined : Number(execFileSync('id', ['-u', '--', user], { stdio: 'pipe' }));
  } catch {
    return undefined;
  }
}

function uidAtHome(home: string): number | undefined {
  const accounts = existsSync('/etc/passwd') ? readFileSync('/etc/passwd', 'utf8').split('\n') : [];
  const uid = accounts.map((line) => line.split(':')).find((fields) => fields[5] === home)?.[2];
  return uid === undefined ? undefined : Number(uid);
}
