import { SshwireError } from '@sshwire/wire';
import { deferred, type StreamPair } from '@sshwire/wire/stream';

/** What is needed of a browser's WebSocket, or of the `ws` package's. */
export interface WebSocketLike {
  binaryType: string;
  readonly readyState: number;
  readonly bufferedAmount: number;
  send(data: ArrayBuffer): void;
  close(): void;
  addEventListener(type: 'open' | 'message' | 'error' | 'close', listener: (event: object) => void): void;
}

const [CONNECTING, OPEN] = [0, 1];
const MAX_BUFFERED = 2 ** 20;
/** A WebSocket has no event for having sent its data. */
const POLL_MILLISECONDS = 5;

/**
 * A stream over a WebSocket whose other end passes the bytes to an SSH server. Call it at once on a new socket, which need not be
 * open yet: what arrives earlier is lost. Anything but a WebSocket is `invalid-argument`.
 */
export function fromWebSocket(socket: WebSocketLike): StreamPair {
  if (typeof socket?.addEventListener !== 'function')
    throw new SshwireError('invalid-argument', 'expected new WebSocket(url)');
  socket.binaryType = 'arraybuffer';
  const settled = deferred();
  if (socket.readyState !== CONNECTING) settled.resolve();
  for (const type of ['open', 'close', 'error'] as const) socket.addEventListener(type, () => settled.resolve());
  const close = (): void => socket.close();
  let isEnded = false;

  const readable = new ReadableStream<Uint8Array>({
    start(controller) {
      function end(fault?: string): void {
        if (isEnded) return;
        isEnded = true;
        if (fault) controller.error(new SshwireError('closed', fault));
        else controller.close();
      }
      socket.addEventListener('message', (event) => {
        const data = Reflect.get(event, 'data');
        if (typeof data === 'string') end('the WebSocket carries text, but SSH needs binary messages');
        else if (!isEnded) controller.enqueue(new Uint8Array(data));
      });
      socket.addEventListener('error', () => end('the WebSocket failed'));
      socket.addEventListener('close', () => end());
      if (socket.readyState > OPEN) end();
    },
    cancel() {
      isEnded = true;
      close();
    },
  });
  const writable = new WritableStream<Uint8Array>({
    async write(bytes) {
      await settled.promise;
      if (socket.readyState !== OPEN) throw new SshwireError('closed', 'the WebSocket is closed');
      socket.send(new Uint8Array(bytes).buffer);
      while (socket.bufferedAmount > MAX_BUFFERED && socket.readyState === OPEN)
        await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
    },
    close,
    abort: close,
  });
  return { readable, writable };
}
