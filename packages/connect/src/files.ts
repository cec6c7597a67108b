import { closeSync, constants, fstatSync, openSync, readFileSync, type Stats, statSync } from 'node:fs';
import { devNull } from 'node:os';
import { SshwireError } from '@sshwire/wire';
import { describeCause } from './causes.js';

const MAX_FILE_BYTES = 256 * 1024 * 1024;

/** Nothing if there is no such file. A pipe or a device is refused, as it may never end. */
export function readIfPresent(path: string): { bytes: Uint8Array; stats: Stats } | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(isNullDevice(path) ? devNull : path, constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = fstatSync(descriptor);
    if (isNullDevice(path)) return { bytes: new Uint8Array(), stats };
    if (!stats.isFile() || stats.size > MAX_FILE_BYTES) throw new Error('not a regular file of at most 256 MiB');
    return { bytes: readFileSync(descriptor), stats };
  } catch (cause) {
    if (['ENOENT', 'ENOTDIR'].includes(describeCause(cause))) return undefined;
    throw new SshwireError('unavailable', `${path} cannot be read (${describeCause(cause)})`, { cause });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function isNullDevice(path: string): boolean {
  return path === '/dev/null' || (process.platform === 'win32' && path.toUpperCase() === 'NUL');
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
