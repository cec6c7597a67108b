import { SshwireError } from '@sshwire/wire';
import { encodeText } from '@sshwire/wire/bytes';
import { requireBytes } from '@sshwire/wire/support';
import { CHANNEL_CLOSED, type Channel } from './channel.js';
import type { Inbox } from './inbox.js';

/** A channel as web streams. Closing `writable` sends EOF; cancelling `readable` or aborting `writable` closes the channel. */
export interface Tunnel {
  readonly readable: ReadableStream<Uint8Array>;
  readonly writable: WritableStream<Uint8Array>;
}

/** It reads nothing ahead, so the server gets credit only for what the program has taken. */
export function readableOf(inbox: Inbox, cancel: () => void = () => inbox.discard()): ReadableStream<Uint8Array> {
  let isCancelled = false;
  return new ReadableStream(
    {
      async pull(controller) {
        const chunk = await inbox.take();
        if (chunk) controller.enqueue(chunk);
        else if (!isCancelled) controller.close();
      },
      cancel() {
        isCancelled = true;
        cancel();
      },
    },
    { highWaterMark: 0 },
  );
}

/** When `ended` rejects, so does the stream, which a pipe into it needs to know. */
export function writableOf(
  channel: Channel,
  abort: () => void,
  ended: Promise<unknown>,
): WritableStream<Uint8Array | string> {
  return new WritableStream({
    start(controller) {
      // A write may be waiting for the window, and abort() would wait for that write.
      Reflect.get(controller, 'signal')?.addEventListener('abort', abort);
      ended.catch((error) => controller.error(error));
    },
    write: (chunk) => channel.write(bytesOf(chunk)),
    close: () => channel.sendEof(),
    abort,
  });
}

export function bytesOf(data: Uint8Array | string): Uint8Array {
  if (typeof data === 'string') return encodeText(data);
  requireBytes(data, 'a string or a Uint8Array', 'invalid-argument');
  return data;
}

export function tunnelOf(channel: Channel): Tunnel {
  const closed = (): SshwireError => new SshwireError('closed', CHANNEL_CLOSED);
  const ended = channel.closed.then(() => Promise.reject(closed()));
  channel.errors.discard();
  return {
    readable: readableOf(channel.output, () => channel.close()),
    writable: writableOf(channel, () => channel.close(closed()), ended),
  };
}
