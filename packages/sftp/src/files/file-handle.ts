/// <reference lib="esnext.disposable" preserve="true" />
import { SshwireError } from '@sshwire/wire';
import { requireBytes, requireKnownMembers } from '@sshwire/wire/support';
import { timesOf, whole } from '../arguments.js';
import type { Attributes } from '../protocol/attributes.js';
import * as requests from '../protocol/requests.js';
import { type Stats, statsOf } from '../stats.js';
import type { OpenFile } from './open-file.js';
import { READ_OPTIONS, type ReadOptions, readableOf, readChunks, requireRange } from './reading.js';
import { writableOf, writeAll } from './writing.js';

/** An open file, as in `node:fs/promises`. A call without a `position` goes on where the last such call ended. */
export interface FileHandle {
  /** Reads fewer than `length` bytes only at the end of the file. */
  read(buffer: Uint8Array, offset?: number, length?: number, position?: number | null): Promise<{ bytesRead: number }>;
  /** Writes all the bytes, or fails. They must not change until then. */
  write(
    buffer: Uint8Array,
    offset?: number,
    length?: number,
    position?: number | null,
  ): Promise<{ bytesWritten: number }>;
  /** The stream closes the file when it ends. */
  createReadStream(options?: ReadOptions): ReadableStream<Uint8Array>;
  /** The stream closes the file when it ends. */
  createWriteStream(options?: { readonly start?: number | undefined }): WritableStream<Uint8Array | string>;
  stat(): Promise<Stats>;
  chmod(mode: number): Promise<void>;
  chown(uid: number, gid: number): Promise<void>;
  utimes(atime: Date | number, mtime: Date | number): Promise<void>;
  truncate(size?: number): Promise<void>;
  /** Has the server put the file on its disk. Without `fsync@openssh.com` it is `unsupported`. */
  sync(): Promise<void>;
  close(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}

export function handleOf(file: OpenFile): FileHandle {
  const change = async (attributes: Attributes): Promise<void> =>
    void (await file.request(requests.fsetstat, { attributes }));
  const close = (): Promise<void> => file.close();
  return {
    async read(buffer, offset, length, position) {
      const target = partOf(buffer, offset, length);
      const start = whole('position', position ?? file.position);
      let bytesRead = 0;
      for await (const chunk of readChunks(file, { start, end: start + target.length - 1, reuseBuffers: true })) {
        target.set(chunk, bytesRead);
        bytesRead += chunk.length;
      }
      if (typeof position !== 'number') file.position = start + bytesRead;
      return { bytesRead };
    },
    async write(buffer, offset, length, position) {
      const bytes = partOf(buffer, offset, length);
      const start = whole('position', position ?? file.position);
      if (typeof position !== 'number') file.position += bytes.length;
      await writeAll(file, bytes, start);
      return { bytesWritten: bytes.length };
    },
    createReadStream(options = {}) {
      requireKnownMembers(options, READ_OPTIONS);
      requireRange(options);
      return readableOf(Promise.resolve(file), options);
    },
    createWriteStream(options = {}) {
      requireKnownMembers(options, ['start']);
      requireRange(options);
      return writableOf(Promise.resolve(file), options.start);
    },
    stat: async () => statsOf(await file.request(requests.fstat, {})),
    chmod: async (mode) => change({ mode: whole('mode', mode) }),
    chown: (uid, gid) => change({ owner: { uid, gid } }),
    utimes: async (atime, mtime) => change(timesOf(atime, mtime)),
    truncate: async (size = 0) => change({ size: whole('size', size) }),
    sync: async () => void (await file.request(requests.fsync, {})),
    close,
    [Symbol.asyncDispose]: close,
  };
}

function partOf(buffer: Uint8Array, offset = 0, length?: number): Uint8Array {
  requireBytes(buffer, 'a Uint8Array', 'invalid-argument');
  const end = whole('offset', offset) + whole('length', length ?? buffer.length - offset);
  if (end > buffer.length) throw new SshwireError('invalid-argument', 'offset and length reach beyond the buffer');
  return buffer.subarray(offset, end);
}
