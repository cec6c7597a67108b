// The way to a host through a jump.
import { Duplex } from 'node:stream';
import { describeCause, type Hop, nameOf, promptly } from '@sshwire/connect/internal';
import { SshwireError } from '@sshwire/wire';
import type { Client } from 'ssh2';

/** A host that has let us in. */
export interface Entered {
  readonly client: Client;
  readonly hop: Hop;
}

const ADMINISTRATIVELY_PROHIBITED = 1;

export function openThrough(jump: Entered, hop: Hop): Promise<Duplex> {
  const { hostName, port } = hop.settings;
  const channel = new Promise<Duplex>((resolve, reject) => {
    jump.client.forwardOut('127.0.0.1', 65_535, hostName, port, (error, stream) =>
      error ? reject(error) : resolve(decoupled(stream)),
    );
  });
  return promptly(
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
