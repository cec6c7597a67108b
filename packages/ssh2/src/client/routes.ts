// The ways to a host over a socket, and through a jump.
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { createConnection, type Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { SshwireError } from '@sshwire/wire';
import type { Client } from 'ssh2';
import { describeCause } from './causes.js';
import { answerOf, type Hop, nameOf } from './hop.js';

/** A host that has let us in. */
export interface Entered {
  readonly client: Client;
  readonly hop: Hop;
}

const FAMILIES = { any: 0, inet: 4, inet6: 6 };
const ADMINISTRATIVELY_PROHIBITED = 1;

export async function openSocket(hop: Hop): Promise<Socket> {
  const { settings, scope } = hop;
  const localAddress = await localAddressOf(hop);
  for (let attempt = 1; ; attempt++) {
    const socket = createConnection({
      host: settings.hostName,
      port: settings.port,
      family: FAMILIES[settings.addressFamily],
      localAddress,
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

export function openThrough(jump: Entered, hop: Hop): Promise<Duplex> {
  const { hostName, port } = hop.settings;
  const channel = new Promise<Duplex>((resolve, reject) => {
    jump.client.forwardOut('127.0.0.1', 65_535, hostName, port, (error, stream) =>
      error ? reject(error) : resolve(decoupled(stream)),
    );
  });
  return answerOf(
    hop,
    channel.catch((cause) => {
      const reason =
        cause?.reason === ADMINISTRATIVELY_PROHIBITED ? 'it does not allow that forwarding' : describeCause(cause);
      throw new SshwireError(
        'unavailable',
        `${nameOf(hop)} cannot be reached from the jump ${nameOf(jump.hop)} (${reason})`,
        { cause },
      );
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

export function lostJump(jump: Hop, cause: unknown): SshwireError {
  return new SshwireError('closed', `the connection to the jump ${nameOf(jump)} ended (${describeCause(cause)})`, {
    cause,
  });
}

async function localAddressOf(hop: Hop): Promise<string | undefined> {
  const { bindAddress, addressFamily } = hop.settings;
  if (bindAddress === undefined) return undefined;
  const found = lookup(bindAddress, { family: FAMILIES[addressFamily], verbatim: false }).catch((cause) => {
    throw new SshwireError('unavailable', `BindAddress ${bindAddress} was not found (${describeCause(cause)})`, {
      cause,
    });
  });
  return (await answerOf(hop, found)).address;
}

function unreachable(hop: Hop, cause: unknown): SshwireError {
  return new SshwireError('unavailable', `${nameOf(hop)} cannot be reached (${describeCause(cause)})`, { cause });
}
