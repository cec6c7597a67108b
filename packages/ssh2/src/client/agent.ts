import { createConnection, type Socket } from 'node:net';
import { type AgentClient, encodeFrame, requestCodec, sessionBindCodec } from '@sshwire/agent';
import { connect } from '@sshwire/agent/node';
import type { HostSettings } from '@sshwire/config';
import { encode, SshwireError } from '@sshwire/wire';
import type { BaseAgent, GetStreamCallback } from 'ssh2';
import ssh2 from 'ssh2';
import type { Hop } from './hop.js';
import type { HostProof } from './session.js';

const WINDOWS_AGENT = '\\\\.\\pipe\\openssh-ssh-agent';

export function agentPathOf({ agentSocket, identityAgent }: HostSettings): string | undefined {
  return agentSocket ?? (process.platform === 'win32' && identityAgent === undefined ? WINDOWS_AGENT : undefined);
}

/** The agent, told which host it signs for, as keys with destination constraints need. */
export async function openAgent(path: string, proof: HostProof, { scope }: Hop): Promise<AgentClient> {
  const { signal } = scope;
  const agent = await connect(path, { signal });
  scope.defer(() => agent.close());
  try {
    await agent.bindSession({ ...proof, isForwarding: false }, { signal });
    return agent;
  } catch (error) {
    if (error instanceof SshwireError && error.code === 'agent-refused') return agent;
    agent.close();
    // Some agents hang up on a request that they do not know.
    const unbound = await connect(path, { signal });
    scope.defer(() => unbound.close());
    return unbound;
  }
}

/** Nothing unless ForwardAgent is on. ssh2's own forwarding would let the host use the agent as if it were this machine. */
export function forwardedAgent({ settings, scope }: Hop, proofOf: () => HostProof | undefined): BaseAgent | undefined {
  const { isOn, socket: named = agentPathOf(settings) } = settings.forwardAgent;
  const path = named?.startsWith('$') ? process.env[named.slice(1)] : named;
  if (!isOn || !path) return undefined;
  const sockets = new Set<Socket>();
  scope.defer(() => {
    for (const socket of sockets) socket.destroy();
  });
  function getStream(done: GetStreamCallback): void {
    const proof = proofOf();
    if (!proof || !path) return void done(new Error('not logged in'));
    const socket = createConnection(path);
    sockets.add(socket.on('error', () => {}).on('close', () => sockets.delete(socket)));
    bindForForwarding(socket, proof).then(
      () => done(null, socket),
      (error) => {
        socket.destroy();
        done(error);
      },
    );
  }
  return Object.assign(new ssh2.OpenSSHAgent(path), { getStream });
}

/** As in ssh, an agent may refuse: it then has no rules that depend on the host. */
async function bindForForwarding(socket: Socket, proof: HostProof): Promise<void> {
  const payload = encode(sessionBindCodec, { ...proof, isForwarding: true });
  socket.write(encodeFrame(requestCodec, { type: 'extension', name: 'session-bind@openssh.com', payload }));
  await readExactly(socket, (await readExactly(socket, 4)).readUInt32BE());
}

async function readExactly(socket: Socket, length: number): Promise<Buffer> {
  for (;;) {
    const bytes: Buffer | null = socket.read(length);
    if (bytes?.length === length) return bytes;
    if (bytes || socket.destroyed) throw new SshwireError('closed', 'the agent hung up');
    await new Promise((resolve) => socket.once('readable', resolve).once('close', resolve));
  }
}
