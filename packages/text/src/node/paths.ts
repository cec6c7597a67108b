import { lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { decodeText, encodeText } from '@sshwire/wire/bytes';
import { systemCode } from './failure.js';

/** A path for `node:fs`. A name that is not UTF-8 is text with U+DC80…U+DCFF here, and must go to Node as bytes. */
export function systemPath(path: string): string | Buffer {
  return path.isWellFormed() ? path : Buffer.from(encodeText(path));
}

/** `realpathSync`, for names that are not UTF-8 too. */
export function realPath(path: string): string {
  return decodeText(realpathSync.native(systemPath(path), 'buffer'));
}

/** The file that writing to `path` would write, which a symbolic link may name before it exists. */
export function targetOf(path: string): string {
  try {
    return realPath(path);
  } catch (error) {
    if (systemCode(error) !== 'ENOENT') throw error;
    const folder = realPath(dirname(path));
    const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
    return isLink ? targetOf(resolve(folder, readlinkSync(path))) : join(folder, basename(path));
  }
}
