// A local socket and a tunnel behind one interface, with half-closing and back-pressure.
import { once } from 'node:events';
import { createConnection, type Socket } from 'node:net';
import type { Address, Tunnel } from '@sshwire/client';
import { channelOf } from '@sshwire/wire/stream';

export interface Pipe {
  /** Nothing once the other side has ended its half. */
  read(): Promise<Uint8Array | undefined>;
  write(bytes: Uint8Array): Promise<void>;
  end(): Promise<void>;
  destroy(): void;
}

export function socketPipe(socket: Socket): Pipe {
  const { chunks, write, close } = channelOf(socket);
  const iterator = chunks[Symbol.asyncIterator]();
  return {
    read: async () => (await iterator.next()).value,
    write,
    end: () => new Promise((resolve) => socket.end(resolve)),
    destroy: close,
  };
}

export function tunnelPipe({ readable, writable }: Tunnel): Pipe {
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  return {
    read: async () => (await reader.read()).value,
    write: (bytes) => writer.write(bytes),
    end: () => writer.close(),
    destroy: () => void Promise.allSettled([reader.cancel(), writer.abort()]),
  };
}

/** Connects from this machine. */
export async function pipeTo(target: Address): Promise<Pipe> {
  const address = 'path' in target ? target : { host: target.host ?? 'localhost', port: target.port };
  const socket = createConnection({ ...address, allowHalfOpen: true, noDelay: true });
  await once(socket, 'connect');
  return socketPipe(socket);
}

/** Copies both ways until both halves have ended, or one has failed. */
export async function splice(near: Pipe, far: Pipe): Promise<void> {
  async function copy(from: Pipe, to: Pipe): Promise<void> {
    for (let chunk = await from.read(); chunk; chunk = await from.read()) {
      // What `to` has sent may still be on its way to `from`, so only this half stops.
      if (
        await to.write(chunk).then(
          () => false,
          () => true,
        )
      )
        return;
    }
    await to.end().catch(() => {});
  }
  await Promise.all([copy(near, far), copy(far, near)]);
}
