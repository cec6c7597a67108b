import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, resolve } from 'node:path';
import { aboutFile, realPath, systemPath } from '@sshwire/text/node';
import { SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';

const WRITABLE_BY_OTHERS = 0o022;
const ROOT = 0;

/** A file or folder for which sshd ignores an authorized_keys file. */
export interface AccessFault {
  readonly path: string;
  readonly cause: 'writable-by-others' | 'wrong-owner';
}

/**
 * With StrictModes, sshd ignores a file that anyone but the account and root could have changed. This checks the file, and for one
 * in a home folder every folder above where it really lies, up to that home. There are no faults on Windows. A missing file is
 * `unavailable`, and an account that does not exist `invalid-argument`.
 *
 * @param user The account. By default the one whose `.ssh` folder holds the file, or else this process's.
 */
export function strictModesFaults(file: string, user?: string): AccessFault[] {
  if (typeof file !== 'string' || !['string', 'undefined'].includes(typeof user))
    throw new SshwireError('invalid-argument', 'expected a path, and perhaps the name of an account');
  if (file === '-' || !process.getuid) return [];
  const ownUid = process.getuid();
  const namedUid = user === undefined ? undefined : uidNamed(user);
  return aboutFile(file, () => {
    const real = realPath(file);
    // A file elsewhere may be a draft, whose folders say nothing about where it will be used.
    const home = homeOf(resolve(file)) ?? homeOf(real);
    const isOwn = home === undefined || isOwnHome(home);
    const account = namedUid ?? (isOwn ? ownUid : (uidAtHome(home) ?? statSync(systemPath(home)).uid));
    return (home === undefined ? [real] : pathsUp(real, realPath(home))).flatMap((path): AccessFault[] => {
      const { mode, uid } = statSync(systemPath(path));
      if (uid !== ROOT && uid !== account) return [{ path, cause: 'wrong-owner' }];
      return mode & WRITABLE_BY_OTHERS ? [{ path, cause: 'writable-by-others' }] : [];
    });
  });
}

function homeOf(file: string): string | undefined {
  const folder = dirname(file);
  return isOwnHome(folder) ? folder : basename(folder) === '.ssh' ? dirname(folder) : undefined;
}

function isOwnHome(folder: string): boolean {
  return existsSync(homedir()) && realPath(folder) === realPath(homedir());
}

/** Where a link leads out of the home folder, sshd goes on to the root. */
function pathsUp(path: string, home: string): string[] {
  return path === home || path === dirname(path) ? [path] : [path, ...pathsUp(dirname(path), home)];
}

/** `id` also knows the accounts of a directory service. */
function uidNamed(user: string): number {
  const { status, stdout, error } = spawnSync('id', ['-u', '--', user.replaceAll('\0', ' ')], { encoding: 'utf8' });
  if (error)
    throw new SshwireError('unavailable', 'the program id, which finds accounts, cannot be run', { cause: error });
  if (status !== 0) throw new SshwireError('invalid-argument', `this machine has no account ${quoteName(user)}`);
  return Number(stdout);
}

function uidAtHome(home: string): number | undefined {
  const accounts = existsSync('/etc/passwd') ? readFileSync('/etc/passwd', 'utf8').split('\n') : [];
  const uid = accounts.map((line) => line.split(':')).find((fields) => fields[5] === home)?.[2];
  return uid === undefined ? undefined : Number(uid);
}
