/// <reference lib="esnext.disposable" preserve="true" />
import { SshwireError } from '@sshwire/wire';
import { decodeText } from '@sshwire/wire/bytes';
import { requireKnownMembers } from '@sshwire/wire/support';
import { bytesOf, timesOf, whole } from './arguments.js';
import { type FileHandle, handleOf } from './files/file-handle.js';
import { type OpenFlag, type OpenOptions, openFile } from './files/open-file.js';
import { READ_OPTIONS, type ReadOptions, readAll, readableOf, requireRange } from './files/reading.js';
import { writableOf, writeAll } from './files/writing.js';
import { listFolder, makeFolders, type RemoveOptions, remove } from './folders.js';
import type { Attributes } from './protocol/attributes.js';
import type { Limits } from './protocol/limits.js';
import * as requests from './protocol/requests.js';
import type { Session } from './protocol/session.js';
import { type DirectoryEntry, type Stats, statsOf } from './stats.js';

export interface ReadFileOptions extends Pick<OpenOptions, 'signal'> {
  /** Gives text, in which a byte that is not UTF-8 becomes one of U+DC80…U+DCFF. */
  readonly encoding?: 'utf8' | 'utf-8' | undefined;
  /** A file of more bytes is `limit-exceeded`. The default is 256 MiB. */
  readonly maxSize?: number | undefined;
}

export interface WriteFileOptions extends OpenOptions {
  /** The default is `w`. With `wx`, a file that exists is an error. */
  readonly flag?: OpenFlag | undefined;
}

type Encoding = NonNullable<ReadFileOptions['encoding']>;

/**
 * The files of a server, with the calls of `node:fs/promises`. A relative path starts where the server chooses, usually in the
 * user's home. Any number of calls may run at once.
 */
export interface Sftp {
  /** The names of the extensions that the server offers, such as `posix-rename@openssh.com`. */
  readonly extensions: readonly string[];
  readonly limits: Limits;
  readFile(path: string, options: Encoding | (ReadFileOptions & { readonly encoding: Encoding })): Promise<string>;
  readFile(path: string, options?: ReadFileOptions & { readonly encoding?: undefined }): Promise<Uint8Array>;
  /** Writes in place, so a failure can leave part of the data. `upload` does not. */
  writeFile(path: string, data: Uint8Array | string, options?: WriteFileOptions): Promise<void>;
  appendFile(path: string, data: Uint8Array | string, options?: OpenOptions): Promise<void>;
  createReadStream(path: string, options?: ReadOptions & Pick<OpenOptions, 'signal'>): ReadableStream<Uint8Array>;
  /** With `start`, the default of `flags` is `r+`, which keeps what the file holds. The data is confirmed once the stream has closed. */
  createWriteStream(
    path: string,
    options?: OpenOptions & { readonly flags?: OpenFlag | undefined; readonly start?: number | undefined },
  ): WritableStream<Uint8Array | string>;
  /** The default flag is `r`. */
  open(path: string, flag?: OpenFlag, options?: OpenOptions): Promise<FileHandle>;
  stat(path: string): Promise<Stats>;
  lstat(path: string): Promise<Stats>;
  readdir(path: string, options: { readonly withFileTypes: true }): Promise<DirectoryEntry[]>;
  readdir(path: string, options?: { readonly withFileTypes?: false | undefined }): Promise<string[]>;
  mkdir(
    path: string,
    options?: { readonly recursive?: boolean | undefined; readonly mode?: number | undefined },
  ): Promise<void>;
  rmdir(path: string): Promise<void>;
  unlink(path: string): Promise<void>;
  rm(path: string, options?: RemoveOptions): Promise<void>;
  /** Replaces `to` if the server offers `posix-rename@openssh.com`. Most others refuse a name that exists. */
  rename(from: string, to: string): Promise<void>;
  symlink(target: string, path: string): Promise<void>;
  /** Makes a hard link. Without `hardlink@openssh.com` it is `unsupported`. */
  link(existing: string, path: string): Promise<void>;
  readlink(path: string): Promise<string>;
  realpath(path: string): Promise<string>;
  chmod(path: string, mode: number): Promise<void>;
  chown(path: string, uid: number, gid: number): Promise<void>;
  /** A number is in seconds since 1970. */
  utimes(path: string, atime: Date | number, mtime: Date | number): Promise<void>;
  truncate(path: string, size?: number): Promise<void>;
  /** Closes the stream, but not a client that it came from. Calls that are under way reject with `closed`. */
  close(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}

const DEFAULT_MAX_SIZE = 2 ** 28;
const OPEN_OPTIONS = ['mode', 'signal'];

export function sftpOf(session: Session): Sftp {
  const ask = <Result>(request: requests.Request<{ readonly path: string }, Result>, path: string): Promise<Result> =>
    session.request(request, { path }, path);
  const change = (path: string, attributes: Attributes): Promise<void> =>
    done(session.request(requests.setstat, { path, attributes }, path));
  const close = async (): Promise<void> => session.end(new SshwireError('closed', 'the SFTP session was closed'));

  async function resolve(request: typeof requests.realpath, path: string): Promise<string> {
    const [first] = await ask(request, path);
    if (!first) throw new SshwireError('malformed', `cannot ${request.verb} ${path}: the server sent no name`);
    return first.name;
  }

  function readFile(path: string, options: Encoding | (ReadFileOptions & { encoding: Encoding })): Promise<string>;
  function readFile(path: string, options?: ReadFileOptions & { encoding?: undefined }): Promise<Uint8Array>;
  async function readFile(path: string, given: Encoding | ReadFileOptions = {}): Promise<Uint8Array | string> {
    const options = typeof given === 'string' ? { encoding: given } : given;
    requireKnownMembers(options, ['encoding', 'maxSize', 'signal']);
    const { encoding, maxSize = DEFAULT_MAX_SIZE, signal } = options;
    if (encoding !== undefined && !/^utf-?8$/.test(encoding))
      throw new SshwireError('invalid-argument', 'the only encoding is utf8; leave it out to get bytes');
    if (maxSize !== Infinity) whole('maxSize', maxSize);
    const file = await openFile(session, path, 'r', { signal });
    const bytes = await file.closeAfter(() => readAll(file, maxSize));
    return encoding ? decodeText(bytes) : bytes;
  }

  async function writeFile(path: string, data: Uint8Array | string, options: WriteFileOptions = {}): Promise<void> {
    requireKnownMembers(options, [...OPEN_OPTIONS, 'flag']);
    const bytes = bytesOf(data);
    const file = await openFile(session, path, options.flag ?? 'w', options);
    await file.closeAfter(() => writeAll(file, bytes, file.position));
  }

  function readdir(path: string, options: { withFileTypes: true }): Promise<DirectoryEntry[]>;
  function readdir(path: string, options?: { withFileTypes?: false | undefined }): Promise<string[]>;
  async function readdir(path: string, options: { withFileTypes?: boolean | undefined } = {}): Promise<unknown[]> {
    requireKnownMembers(options, ['withFileTypes']);
    const entries = await listFolder(session, path);
    return options.withFileTypes ? entries : entries.map(({ name }) => name);
  }

  return {
    extensions: session.extensions ?? [],
    limits: session.limits,
    readFile,
    writeFile,
    async appendFile(path, data, options = {}) {
      requireKnownMembers(options, OPEN_OPTIONS);
      return writeFile(path, data, { ...options, flag: 'a' });
    },
    createReadStream(path, options = {}) {
      requireKnownMembers(options, [...READ_OPTIONS, 'signal']);
      requireRange(options);
      return readableOf(openFile(session, path, 'r', options), options);
    },
    createWriteStream(path, options = {}) {
      requireKnownMembers(options, [...OPEN_OPTIONS, 'flags', 'start']);
      requireRange(options);
      const { start, flags = start === undefined ? 'w' : 'r+' } = options;
      return writableOf(openFile(session, path, flags, options), start);
    },
    async open(path, flag = 'r', options = {}) {
      requireKnownMembers(options, OPEN_OPTIONS);
      return handleOf(await openFile(session, path, flag, options));
    },
    stat: async (path) => statsOf(await ask(requests.stat, path)),
    lstat: async (path) => statsOf(await ask(requests.lstat, path)),
    readdir,
    async mkdir(path, options = {}) {
      requireKnownMembers(options, ['recursive', 'mode']);
      const { recursive, mode } = options;
      if (recursive) return makeFolders(session, path, mode);
      await session.request(requests.mkdir, { path, attributes: { mode } }, path);
    },
    rmdir: (path) => done(ask(requests.rmdir, path)),
    unlink: (path) => done(ask(requests.remove, path)),
    async rm(path, options = {}) {
      requireKnownMembers(options, ['recursive', 'force']);
      return remove(session, path, options);
    },
    rename(from, to) {
      const request = session.offers(requests.posixRename) ? requests.posixRename : requests.rename;
      return done(session.request(request, { from, to }, `${from} to ${to}`));
    },
    symlink: (from, to) => done(session.request(requests.symlink, { from, to }, to)),
    link: (from, to) => done(session.request(requests.hardlink, { from, to }, `${to} as a link to ${from}`)),
    readlink: (path) => resolve(requests.readlink, path),
    realpath: (path) => resolve(requests.realpath, path),
    chmod: async (path, mode) => change(path, { mode: whole('mode', mode) }),
    chown: (path, uid, gid) => change(path, { owner: { uid, gid } }),
    utimes: async (path, atime, mtime) => change(path, timesOf(atime, mtime)),
    truncate: async (path, size = 0) => change(path, { size: whole('size', size) }),
    close,
    [Symbol.asyncDispose]: close,
  };
}

async function done(request: Promise<unknown>): Promise<void> {
  await request;
}
