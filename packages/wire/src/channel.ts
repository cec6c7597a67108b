import { requireAwaited } from './arguments.js';
import { SshwireError } from './error.js';

/** A Node duplex stream, such as a socket or an ssh2 channel. */
export interface DuplexStream extends AsyncIterable<Uint8Array> {
  write(bytes: Uint8Array, done: (error?: Error | null) => void): unknown;
  destroy(): unknown;
  iterator?(options: { destroyOnReturn: boolean }): AsyncIterable<Uint8Array>;
}

/** A pair of web streams. */
export interface StreamPair {
  readonly readable: ReadableStream<Uint8Array>;
  readonly writable: WritableStream<Uint8Array>;
}

/** Anything that carries bytes both ways. */
export type ByteStream = DuplexStream | StreamPair;

/** Either kind of `ByteStream`, behind one interface. */
export interface Channel {
  readonly chunks: AsyncIterable<Uint8Array>;
  /**
   * In place of `chunks`, and quicker: hands `use` each chunk until the stream ends. A chunk is valid only until `use` has returned,
   * or its promise has settled.
   */
  pump(use: (chunk: Uint8Array) => Promise<void> | undefined): Promise<void>;
  /** Waits while the other side is not reading. */
  write(bytes: Uint8Array): Promise<void>;
  close(): void;
}

/** Takes over a stream. Anything but a `ByteStream` is `invalid-argument`. */
export function channelOf(stream: ByteStream): Channel {
  requireAwaited(stream, 'the stream');
  if (typeof stream === 'object' && stream !== null) {
    if ('destroy' in stream) return duplexChannel(stream);
    if (typeof stream.readable?.getReader === 'function') return pairChannel(stream);
  }
  throw new SshwireError('invalid-argument', 'expected a Node duplex stream, or { readable, writable } web streams');
}

function duplexChannel(stream: DuplexStream): Channel {
  // Reads and writes report a failure, but one that comes before them would end the program.
  if (isEmitter(stream)) stream.on('error', () => {});
  // By default the end of input destroys the stream, though a reply may still be due.
  const chunks = stream.iterator?.({ destroyOnReturn: false }) ?? stream;
  return {
    chunks,
    pump: (use) => (isEmitter(stream) ? pumpEvents(stream, use) : pumpEach(chunks, use)),
    write: (bytes) =>
      new Promise((resolve, reject) => stream.write(bytes, (error) => (error ? reject(error) : resolve()))),
    close: () => void stream.destroy(),
  };
}

function pairChannel({ readable, writable }: StreamPair): Channel {
  const reader = readable.getReader();
  const writer = writable.getWriter();
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  }
  return {
    chunks: chunks(),
    async pump(use) {
      for (let next = await reader.read(); !next.done; next = await reader.read()) {
        const working = use(next.value);
        if (working) await working;
      }
    },
    write: (bytes) => writer.write(bytes),
    // Either half may be closed already.
    close: () => void Promise.allSettled([reader.cancel(), writer.close()]),
  };
}

interface Emitter {
  readonly destroyed?: boolean;
  readonly errored?: unknown;
  on(event: string, listener: (value: Uint8Array) => void): unknown;
  pause(): unknown;
  resume(): unknown;
}

function isEmitter(stream: object): stream is Emitter {
  return ['on', 'pause', 'resume'].every((name) => typeof Reflect.get(stream, name) === 'function');
}

function pumpEvents(stream: Emitter, use: Parameters<Channel['pump']>[0]): Promise<void> {
  return new Promise((resolve, reject) => {
    let working: Promise<unknown> | undefined;
    const end = (): void =>
      void Promise.resolve(working).then(() => (stream.errored ? reject(stream.errored) : resolve()));
    stream.on('error', reject);
    stream.on('end', end);
    stream.on('close', end);
    stream.on('data', (chunk) => {
      try {
        working = use(chunk)?.then(() => stream.resume(), reject);
        if (working) stream.pause();
      } catch (error) {
        reject(error);
      }
    });
    stream.resume();
    if (stream.destroyed) end();
  });
}

async function pumpEach(chunks: AsyncIterable<Uint8Array>, use: Parameters<Channel['pump']>[0]): Promise<void> {
  for await (const chunk of chunks) await use(chunk);
}
