import type { Stats as LocalStats } from 'node:fs';
import * as fs from 'node:fs/promises';
import { sep } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { type ErrorCode, SshwireError } from '@sshwire/wire';
import { decodeText, encodeText } from '@sshwire/wire/bytes';
import { CONCURRENCY } from '../protocol/limits.js';
import { type DirectoryEntry, type Stats, statsOf } from '../stats.js';
import type { Side } from './side.js';

const CODES: Readonly<Record<string, ErrorCode>> = {
  ENOENT: 'not-found',
  ENOTDIR: 'not-found',
  EACCES: 'permission-denied',
  EPERM: 'permission-denied',
};

/** Separators, drives and streams; endings that Windows drops, as in `.. `; and devices, whatever their extension. */
const SPECIAL_ON_WINDOWS = /[\\:]|[. ]$|^(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d¹²³]) *(?:\.|$)/i;

/** Runs a call of `node:fs`, whose failure becomes a `SshwireError` that names the path. */
export async function locally<T>(verb: string, path: string, call: (path: string | Buffer) => Promise<T>): Promise<T> {
  try {
    return await call(nativePath(path));
  } catch (cause) {
    if (!(cause instanceof Error && 'code' in cause) || cause instanceof SshwireError) throw cause;
    const reason = ('errno' in cause && getSystemErrorMap().get(Number(cause.errno))?.[1]) || cause.message;
    throw new SshwireError(CODES[String(cause.code)] ?? 'unavailable', `cannot ${verb} local ${path}: ${reason}`, {
      cause,
    });
  }
}

/** Opens a file for `use`, and closes it afterwards. */
export async function withLocalFile(
  path: string,
  { flag, mode }: { readonly flag: string; readonly mode?: number },
  use: (file: fs.FileHandle) => Promise<void>,
): Promise<void> {
  const file = await locally('open', path, (native) => fs.open(native, flag, mode));
  try {
    await use(file);
  } finally {
    await locally('close', path, () => file.close());
  }
}

/** This machine's files. */
export const localSide: Side = {
  stat: async (path) => fromLocal(await locally('look up', path, (native) => fs.stat(native))),
  lstat: async (path) => fromLocal(await locally('look up', path, (native) => fs.lstat(native))),
  realpath: async (path) => decodeText(await locally('resolve', path, (native) => fs.realpath(native, 'buffer'))),
  mkdir: async (path, options) => void (await locally('create', path, (native) => fs.mkdir(native, options?.mode))),
  rename: (from, to) => locally('replace', to, (native) => fs.rename(nativePath(from), native)),
  chmod: (path, mode) => locally('change', path, (native) => fs.chmod(native, mode)),
  chown: (path, uid, gid) => locally('change', path, (native) => fs.chown(native, uid, gid)),
  utimes: (path, atime, mtime) => locally('change', path, (native) => fs.utimes(native, atime, mtime)),
  async list(folder) {
    const names = await locally('list', folder, (native) => fs.readdir(native, 'buffer'));
    const entries: DirectoryEntry[] = [];
    const entryOf = async (name: string): Promise<DirectoryEntry> => ({
      name,
      ...(await localSide.lstat(localSide.join(folder, name))),
    });
    for (let start = 0; start < names.length; start += CONCURRENCY)
      entries.push(
        ...(await Promise.all(
          names
            .slice(start, start + CONCURRENCY)
            .map(decodeText)
            .map(entryOf),
        )),
      );
    return entries;
  },
  // Not path.join, which would resolve a `..` after a link differently from the system.
  join(folder, name) {
    if (isWindows() && SPECIAL_ON_WINDOWS.test(name))
      throw new SshwireError('malformed', `"${name}" cannot be the name of a file in ${folder} on Windows`);
    return folder.endsWith(sep) ? folder + name : folder + sep + name;
  },
  beside: (path, name) => path.slice(0, Math.max(path.lastIndexOf('/'), path.lastIndexOf(sep)) + 1) + name,
  discard: (path) => fs.unlink(nativePath(path)).catch(() => {}),
};

function isWindows(): boolean {
  return process.platform === 'win32';
}

/** A name that is not UTF-8 keeps its bytes. */
function nativePath(path: string): string | Buffer {
  return path.isWellFormed() ? path : Buffer.from(encodeText(path));
}

/** Times are brought within what version 3 can hold: 1970 to 2106. */
function fromLocal({ size, mode, uid, gid, atimeMs, mtimeMs }: LocalStats): Stats {
  const seconds = (time: number): number => Math.min(Math.max(Math.floor(time / 1000), 0), 2 ** 32 - 1);
  return statsOf({ size, mode, owner: { uid, gid }, times: { atime: seconds(atimeMs), mtime: seconds(mtimeMs) } });
}
