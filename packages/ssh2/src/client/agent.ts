import { createConnection, type Socket } from 'node:net';
import { bindAgent, type HostProof } from '@sshwire/client/internal';
import { forwardedAgentPath, type Hop } from '@sshwire/connect/internal';
import type { BaseAgent, GetStreamCallback } from 'ssh2';
import ssh2 from 'ssh2';

/** Nothing unless ForwardAgent is on. ssh2's own forwarding would let the host use the agent as if it were this machine. */
export function forwardedAgent({ settings, scope }: Hop, proofOf: () => HostProof | undefined): BaseAgent | undefined {
  const path = forwardedAgentPath(settings);
  if (!path) return undefined;
  const sockets = new Set<Socket>();
  scope.defer(() => {
    for (const socket of sockets) socket.destroy();
  });
  function getStream(done: GetStreamCallback): void {
    const proof = proofOf();
    if (!proof || !path) return void done(new Error('not logged in'));
    const socket = createConnection(path);
    sockets.add(socket.on('error', () => {}).on('close', () => sockets.delete(socket)));
    bindAgent(
      (bytes) => socket.write(bytes),
      () => nextChunk(socket),
      proof,
    ).then(
      () => done(null, socket),
      (error) => {
        socket.destroy();
        done(error);
      },
    );
  }
  return Object.assign(new ssh2.OpenSSHAgent(path), { getStream });
}

async function nextChunk(socket: Socket): Promise<Uint8Array | undefined> {
  for (;;) {
    const bytes: Buffer | null = socket.read();
    if (bytes || socket.destroyed) return bytes ?? undefined;
    await new Promise((resolve) => socket.once('readable', resolve).once('close', resolve));
  }
}
