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
  /** Waits while the other side is not reading. */
  write(bytes: Uint8Array): Promise<void>;
  close(): void;
}

/** Takes over a stream. Anything but a `ByteStream` is `invalid-argument`. */
export function channelOf(stream: ByteStream): Channel {
  if (typeof stream === 'object' && stream !== null) {
    if ('destroy' in stream) return duplexChannel(stream);
    if (typeof stream.readable?.getReader === 'function') return pairChannel(stream);
  }
  throw new SshwireError('invalid-argument', 'expected a Node duplex stream, or { readable, writable } web streams');
}

function duplexChannel(stream: DuplexStream): Channel {
  return {
    // By default the end of input destroys the stream, though a reply may still be due.
    chunks: stream.iterator?.({ destroyOnReturn: false }) ?? stream,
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
    write: (bytes) => writer.write(bytes),
    // Either half may be closed already.
    close: () => void Promise.allSettled([reader.cancel(), writer.close()]),
  };
}
