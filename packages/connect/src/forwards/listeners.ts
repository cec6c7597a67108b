// Where a forward takes its connections: here, or on the host.
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { createServer, type ListenOptions, type Server } from 'node:net';
import type { Address, Client } from '@sshwire/client';
import { SshwireError } from '@sshwire/wire';
import { describeCause } from '../causes.js';
import { type Pipe, socketPipe, tunnelPipe } from './pipes.js';

/** A forward that is running. It ends with its client. */
export interface Forwarding {
  /** The port that it listens on, which the system chose if you asked for 0. Nothing for a Unix socket. */
  readonly port: number | undefined;
  /** Stops listening, and ends the connections that it carries. */
  close(): Promise<void>;
}

/** Handles one connection. Each pipe that it passes to `own` is closed when it is done. */
export type Serve = (pipe: Pipe, own: (pipe: Pipe) => Pipe) => Promise<void>;

/** As in ssh, a Unix socket is its owner's alone. */
const USUAL_MASK = 0o177;
const MAX_PATH_BYTES = process.platform === 'linux' ? 107 : 103;

export async function listenHere(
  client: Client,
  address: Address,
  serve: Serve,
  mask: number = USUAL_MASK,
): Promise<Forwarding> {
  if (typeof client?.dial !== 'function')
    throw new SshwireError('invalid-argument', 'expected the client that connect resolves with');
  // The system would cut the path short, and listen there.
  if ('path' in address && (Buffer.byteLength(address.path) > MAX_PATH_BYTES || address.path.includes('\0')))
    throw new SshwireError('unavailable', `a socket's path must be at most ${MAX_PATH_BYTES} bytes, without NUL`);
  const connections = new Connections(serve);
  async function listenOn(options: ListenOptions): Promise<Server> {
    const server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) =>
      connections.add(socketPipe(socket)),
    );
    await once(server.listen(options), 'listening');
    try {
      if (options.path && process.platform !== 'win32') chmodSync(options.path, 0o777 & ~mask);
      return server.on('error', () => {});
    } catch (error) {
      server.close();
      throw error;
    }
  }
  const host = 'path' in address ? undefined : (wildcardAsEmpty(address.host) ?? 'localhost');
  const where =
    'path' in address ? address : { port: address.port, host: host === 'localhost' ? '127.0.0.1' : host || undefined };
  const first = await listenOn(where).catch((cause) => {
    throw new SshwireError(
      'unavailable',
      `${'path' in address ? address.path : `${host || '*'} port ${address.port}`} cannot be listened on (${describeCause(cause)})`,
      { cause },
    );
  });
  const port: number | undefined = Object(first.address()).port;
  // A program may reach localhost by either family, but a machine need not have IPv6.
  const second = host === 'localhost' ? await listenOn({ host: '::1', port }).catch(() => undefined) : undefined;
  return connections.until(client, port, () =>
    Promise.all([first, second].map((server) => server && once(server.close(), 'close'))),
  );
}

export async function listenThere(client: Client, address: Address, serve: Serve): Promise<Forwarding> {
  const connections = new Connections(serve);
  const listener = await client.listen(
    'path' in address ? address : { ...address, host: wildcardAsEmpty(address.host) },
  );
  void (async () => {
    for await (const tunnel of listener) connections.add(tunnelPipe(tunnel));
  })();
  return connections.until(client, listener.port, () => listener.close());
}

function wildcardAsEmpty(host: string | undefined): string | undefined {
  return host === '*' ? '' : host;
}

class Connections {
  readonly #serve: Serve;
  readonly #open = new Set<() => void>();

  constructor(serve: Serve) {
    this.#serve = serve;
  }

  add(first: Pipe): void {
    const pipes = [first];
    const end = (): void => {
      this.#open.delete(end);
      for (const pipe of pipes) pipe.destroy();
    };
    this.#open.add(end);
    const own = (pipe: Pipe): Pipe => {
      pipes.push(pipe);
      if (!this.#open.has(end)) end();
      return pipe;
    };
    // As with ssh, a connection that fails is closed, and the forward goes on.
    this.#serve(first, own).then(end, end);
  }

  until(client: Client, port: number | undefined, stopListening: () => Promise<unknown>): Forwarding {
    let closing: Promise<unknown> | undefined;
    const close = async (): Promise<void> => {
      closing ??= stopListening();
      for (const end of this.#open) end();
      await closing;
    };
    void client.closed.then(close);
    return { port, close };
  }
}
