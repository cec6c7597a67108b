import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { AgentServer, MemoryAgent } from '@sshwire/agent';
import { connect, listen } from '@sshwire/agent/node';
import { onTestFinished } from 'vitest';
import { scratchPath } from './scratch.js';
import { cliPath } from './tools.js';

async function startProcess(command, argumentsFor, env) {
  const socket = scratchPath('agent');
  const child = spawn(command, argumentsFor(socket), {
    stdio: ['ignore', 'pipe', 'ignore'],
    env: { ...process.env, ...env },
  });
  const exited = once(child, 'exit');
  const stop = () => child.kill() && exited;
  onTestFinished(stop);
  await once(child.stdout, 'data');
  return { socket, stop, child, env: { SSH_AUTH_SOCK: socket } };
}

export const startOpenSshAgent = (env) => startProcess('ssh-agent', (socket) => ['-D', '-a', socket], env);

export const startCliAgent = (env) =>
  startProcess(process.execPath, (socket) => [cliPath, 'agent', 'serve', '--socket', socket], env);

/** Our server inside the test's own process. */
export async function serveHere(handler = new MemoryAgent()) {
  const listener = await listen(new AgentServer(handler), scratchPath('agent'));
  onTestFinished(() => listener.close());
  return { socket: listener.path };
}

export async function clientOf({ socket }) {
  const client = await connect(socket);
  onTestFinished(() => client.close());
  return client;
}
