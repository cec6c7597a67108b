// The three ways to a host.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createConnection, type Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { SshwireError } from '@sshwire/wire';
import type { Client } from 'ssh2';
import { describeCause } from './causes.js';
import { answerOf, type Hop, nameOf } from './hop.js';

const FAMILIES = { any: 0, inet: 4, inet6: 6 };

export async function openSocket(hop: Hop): Promise<Socket> {
  const { settings, scope } = hop;
  for (let attempt = 1; ; attempt++) {
    const socket = createConnection({
      host: settings.hostName,
      port: settings.port,
      family: FAMILIES[settings.addressFamily],
      localAddress: settings.bindAddress,
      keepAlive: settings.tcpKeepAlive,
      noDelay: true,
    });
    scope.defer(() => socket.destroy());
    const connected = once(socket, 'connect').catch((cause) => {
      throw unreachable(hop, cause);
    });
    try {
      await answerOf(hop, connected);
      return socket;
    } catch (error) {
      socket.destroy();
      if (attempt >= settings.connectionAttempts) throw error;
      await scope.wait(sleep(1000, undefined, { signal: scope.signal }));
    }
  }
}

export function openThrough(jump: Client, hop: Hop): Promise<Duplex> {
  const { hostName, port } = hop.settings;
  const channel = new Promise<Duplex>((resolve, reject) => {
    jump.forwardOut('127.0.0.1', 65_535, hostName, port, (error, stream) =>
      error ? reject(error) : resolve(decoupled(stream)),
    );
  });
  return answerOf(
    hop,
    channel.catch((cause) => {
      throw unreachable(hop, cause);
    }),
  );
}

/** ssh2's ChaCha20 shares one buffer among connections, so a jump must not encrypt in the middle of a write to it. */
function decoupled(channel: Duplex): Duplex {
  const stream = new Duplex({
    allowHalfOpen: false,
    read: () => channel.resume(),
    writev: (parts, done) =>
      process.nextTick(() => channel.write(Buffer.concat(parts.map(({ chunk }) => chunk)), done)),
    final(done) {
      channel.end();
      done();
    },
  });
  channel.on('data', (chunk) => stream.push(chunk) || channel.pause()).on('end', () => stream.push(null));
  channel.on('error', (error) => stream.destroy(error));
  return stream.on('end', () => stream.destroy());
}

export function openByCommand(command: string, { scope }: Hop): Duplex {
  // With exec, no shell stands between us and the process that we must end.
  const child = spawn(process.platform === 'win32' ? command : `exec ${command}`, {
    shell: process.env.SHELL || true,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  child.on('error', (cause) =>
    scope.fail(new SshwireError('unavailable', 'ProxyCommand could not be started', { cause })),
  );
  const stream = Duplex.from({ readable: child.stdout, writable: child.stdin });
  scope.defer(() => {
    child.kill();
    stream.destroy();
  });
  // Its last bytes have been read, and nothing can take more.
  return stream.on('end', () => stream.destroy());
}

function unreachable(hop: Hop, cause: unknown): SshwireError {
  return new SshwireError('unavailable', `${nameOf(hop)} cannot be reached (${describeCause(cause)})`, { cause });
}
