import { once } from 'node:events';
import { chmodSync, existsSync, linkSync, lstatSync, mkdtempSync, rmSync, type Stats } from 'node:fs';
import { createConnection, createServer, type Server, type Socket } from 'node:net';
import { dirname, join, resolve, sep } from 'node:path';
import { SshwireError } from '@sshwire/wire';
import type { AgentServer } from '../server/agent-server.js';
import { requireSocketPath, systemCode } from './socket-path.js';

export interface Listener {
  readonly path: string;
  /** Ends every connection and removes the socket. */
  close(): Promise<void>;
}

/**
 * Serves on a Unix socket that only its owner can open, or on a Windows named pipe. The socket is removed by `close` and
 * when the process exits, which a signal without a handler does not count as. A dead socket at `path` is replaced; a live
 * one, any other file, or a folder that cannot be written is `unavailable`.
 */
export async function listen(server: AgentServer, path: string): Promise<Listener> {
  if (typeof server?.serve !== 'function')
    throw new SshwireError('invalid-argument', 'expected an AgentServer, then a path');
  requireSocketPath(path);
  const sockets = new Set<Socket>();
  // A client may shut its side as soon as it has asked, and still expect the answer.
  const listener = createServer({ allowHalfOpen: true }, (socket) => {
    sockets.add(socket);
    void server.serve(socket.on('error', () => {})).finally(() => sockets.delete(socket));
  });
  const removeSocket = await bind(listener, path).catch((cause) => {
    listener.close();
    throw cause instanceof SshwireError
      ? cause
      : new SshwireError('unavailable', `cannot listen at ${path} (${systemCode(cause)})`, { cause });
  });
  // Running out of descriptors fails one connection, and must not end the agent.
  listener.on('error', () => {});
  process.once('exit', removeSocket);
  return {
    path,
    async close() {
      process.off('exit', removeSocket);
      for (const socket of sockets) socket.destroy();
      removeSocket();
      await new Promise((closed) => listener.close(closed));
    },
  };
}

/** The socket is born in a private folder and then linked into place, so it is never open to others, whatever the umask. */
async function bind(listener: Server, path: string): Promise<() => void> {
  if (process.platform === 'win32') return once(listener.listen({ path }), 'listening').then(() => () => {});
  await removeIfDead(path);
  const folder = mkdtempSync(dirname(path) + sep);
  try {
    const hidden = requireSocketPath(join(folder, 's'), "the socket's folder, with nine bytes for its making,");
    await once(listener.listen({ path: hidden }), 'listening');
    chmodSync(hidden, 0o600);
    // Unlike a rename, a link fails if the name has been taken in the meantime.
    linkSync(hidden, path);
    const [absolute, ours] = [resolve(path), lstatSync(hidden)];
    return () => removeIfStill(absolute, ours);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function removeIfDead(path: string): Promise<void> {
  const existing = lstatSync(path, { throwIfNoEntry: false });
  if (!existing) return;
  if (!existing.isSocket()) throw new SshwireError('unavailable', `${path} exists, and is not a socket`);
  const probe = createConnection({ path });
  const outcome = await once(probe, 'connect').catch(systemCode);
  probe.destroy();
  if (outcome !== 'ECONNREFUSED') throw new SshwireError('unavailable', `another program is listening at ${path}`);
  removeIfStill(path, existing);
}

function removeIfStill(path: string, expected: Stats): void {
  const found = existsSync(path) ? lstatSync(path) : undefined;
  if (found?.isSocket() && found.ino === expected.ino && found.mtimeMs === expected.mtimeMs)
    rmSync(path, { force: true });
}
