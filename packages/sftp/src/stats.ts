import type { Attributes } from './protocol/attributes.js';

/** As in `node:fs`, but a server may leave any part out. Times are whole seconds. */
export interface Stats {
  readonly size: number | undefined;
  /** The permissions, with the type in the higher bits. */
  readonly mode: number | undefined;
  readonly uid: number | undefined;
  readonly gid: number | undefined;
  readonly atime: Date | undefined;
  readonly mtime: Date | undefined;
  isFile(): boolean;
  isDirectory(): boolean;
  isSymbolicLink(): boolean;
}

/** A name in a folder, with what `lstat` would say of it. */
export interface DirectoryEntry extends Stats {
  readonly name: string;
}

const TYPE_BITS = 0o170000;

/** Whether the server said what kind of file this is. */
export function hasType({ mode = 0 }: Stats): boolean {
  return (mode & TYPE_BITS) !== 0;
}

export function statsOf({ size, mode, owner, times }: Attributes): Stats {
  const type = (mode ?? 0) & TYPE_BITS;
  return {
    size,
    mode,
    uid: owner?.uid,
    gid: owner?.gid,
    atime: times && new Date(times.atime * 1000),
    mtime: times && new Date(times.mtime * 1000),
    isFile: type === 0o100000 ? yes : no,
    isDirectory: type === 0o040000 ? yes : no,
    isSymbolicLink: type === 0o120000 ? yes : no,
  };
}

const yes = (): boolean => true;
const no = (): boolean => false;
