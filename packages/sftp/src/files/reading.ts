import { SshwireError } from '@sshwire/wire';
import { whole } from '../arguments.js';
import { IN_FLIGHT } from '../protocol/limits.js';
import * as requests from '../protocol/requests.js';
import type { OpenFile } from './open-file.js';
import { requestsIn } from './pipeline.js';

export interface ReadOptions {
  /** The offset of the first byte. */
  readonly start?: number | undefined;
  /** The offset of the last byte, which is included, as in `node:fs`. */
  readonly end?: number | undefined;
  /** How many bytes may be requested before the program has taken them. The default is 16 MiB. */
  readonly readAhead?: number | undefined;
  /** Quicker, for a program that has finished with each chunk when it reads the next: that overwrites it. */
  readonly reuseBuffers?: boolean | undefined;
}

export const READ_OPTIONS: readonly string[] = ['start', 'end', 'readAhead', 'reuseBuffers'];

/** The file's size is never asked for, so few requests go out at first. Each full reply makes room for this many more. */
const GROWTH = 3;

export function requireRange({ start = 0, end = Infinity, readAhead = 1 }: ReadOptions): void {
  whole('start', start);
  if (end !== Infinity) whole('end', end, start);
  whole('readAhead', readAhead, 1);
}

/** A file's bytes in order, with many requests under way. */
export async function* readChunks(file: OpenFile, range: ReadOptions): AsyncGenerator<Uint8Array, undefined> {
  const { start = file.position, end = Infinity, readAhead = IN_FLIGHT, reuseBuffers } = range;
  const size = Math.min(file.limits.read, readAhead);
  const pieces: Promise<Uint8Array>[] = [];
  const spare: Uint8Array[] = [];
  const request = requests.read((data) => {
    const buffer = data.length === size ? spare.pop() : undefined;
    buffer?.set(data);
    return buffer ?? data.slice();
  });
  let next = start;
  for (let room = 2; ; room += GROWTH) {
    for (; next <= end && pieces.length < Math.min(room, requestsIn(readAhead, size)); next += size) {
      const piece = readPiece(file, request, next, Math.min(size, end + 1 - next));
      // What fails beyond the end of the file does not matter.
      piece.catch(() => {});
      pieces.push(piece);
    }
    const chunk = await pieces.shift();
    if (chunk?.length) yield chunk;
    if (chunk?.length !== size) return;
    if (reuseBuffers) spare.push(chunk);
  }
}

/** Gives less than `length` only at the end of the file: a short reply does not mean that. */
async function readPiece(
  file: OpenFile,
  request: requests.Read,
  position: number,
  length: number,
): Promise<Uint8Array> {
  let piece: Uint8Array = new Uint8Array();
  let filled = 0;
  for (let wasEmpty = false; filled < length; ) {
    const data = await file.request(request, { position: position + filled, length: length - filled });
    if (!data) break;
    if (data.length > length - filled) throw badData(file, 'more data than was asked for');
    if (data.length === 0 && wasEmpty) throw badData(file, 'empty data again and again');
    wasEmpty = data.length === 0;
    if (filled === 0) piece = data;
    else {
      if (piece.length < length) piece = enlarged(piece, length);
      piece.set(data, filled);
    }
    filled += data.length;
  }
  return piece.subarray(0, filled);
}

function enlarged(bytes: Uint8Array, length: number): Uint8Array {
  const larger = new Uint8Array(length);
  larger.set(bytes);
  return larger;
}

function badData({ path }: OpenFile, what: string): SshwireError {
  return new SshwireError('malformed', `cannot read ${path}: the server sent ${what}`);
}

/** The rest of a file, in one array. */
export async function readAll(file: OpenFile, maxSize: number): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of readChunks(file, {})) {
    size += chunk.length;
    if (size > maxSize)
      throw new SshwireError(
        'limit-exceeded',
        `cannot read ${file.path}: it has more than ${maxSize} bytes; raise maxSize, or use a stream`,
      );
    chunks.push(chunk);
  }
  const bytes = new Uint8Array(size);
  for (const chunk of chunks.reverse()) {
    size -= chunk.length;
    bytes.set(chunk, size);
  }
  return bytes;
}

/** The stream closes the file when it ends, fails or is cancelled. */
export function readableOf(opening: Promise<OpenFile>, range: ReadOptions): ReadableStream<Uint8Array> {
  let file: OpenFile;
  let chunks: AsyncGenerator<Uint8Array, undefined>;
  return new ReadableStream(
    {
      async start() {
        file = await opening;
        chunks = readChunks(file, range);
      },
      async pull(controller) {
        try {
          const { value } = await chunks.next();
          if (value) return controller.enqueue(value);
          await file.close();
          controller.close();
        } catch (error) {
          file.abandon(error);
          throw error;
        }
      },
      cancel: () => abandonStream(opening),
    },
    { highWaterMark: 0 },
  );
}

export function abandonStream(opening: Promise<OpenFile>): void {
  opening.then(
    (file) => file.abandon(new SshwireError('aborted', `the stream of ${file.path} was cancelled`)),
    () => {},
  );
}
