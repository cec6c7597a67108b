import { once } from 'node:events';
import { createConnection } from 'node:net';
import { SshwireError } from '@sshwire/wire';
import { requireOptions, throwIfAborted } from '@sshwire/wire/support';
import { AgentClient, type ClientOptions } from '../client/agent-client.js';
import { requireSocketPath, systemCode } from './socket-path.js';

export interface ConnectOptions extends ClientOptions {
  /** Cancels connecting; it has no effect on later calls. */
  readonly signal?: AbortSignal | undefined;
}

const WINDOWS_AGENT = '\\\\.\\pipe\\openssh-ssh-agent';

/**
 * Connects to a Unix socket or a Windows named pipe, by default the one in `SSH_AUTH_SOCK`. If no agent is there, it
 * rejects with `closed`. Close the client when done, or it keeps the process alive.
 */
export async function connect(
  path: string | undefined = defaultPath(),
  options: ConnectOptions = {},
): Promise<AgentClient> {
  const { signal } = requireOptions(options);
  if (path === undefined) throw new SshwireError('closed', 'there is no agent: SSH_AUTH_SOCK is not set');
  const socket = createConnection({ path: requireSocketPath(path) });
  try {
    await once(socket, 'connect', signal && { signal });
  } catch (cause) {
    socket.on('error', () => {}).destroy();
    throwIfAborted(signal);
    throw new SshwireError('closed', `no agent answers at ${path} (${systemCode(cause)})`, { cause });
  }
  return new AgentClient(socket, options);
}

function defaultPath(): string | undefined {
  return process.env.SSH_AUTH_SOCK || (process.platform === 'win32' ? WINDOWS_AGENT : undefined);
}
