import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { createConnection, isIP, type Socket, type TcpNetConnectOpts } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { SshwireError } from '@sshwire/wire';
import { describeCause } from '../causes.js';
import { type Hop, nameOf, promptly } from '../hop.js';

const HAS_ONREAD = !process.versions.bun && !process.versions.deno;
const READ_LENGTH = 2 ** 20;
const FAMILIES = { any: 0, inet: 4, inet6: 6 };
/** Node would give up on each of a host's addresses after 250 ms, which is less than a distant host needs. */
const MILLISECONDS_PER_ADDRESS = 3000;

/** A socket that is connected to the host, and ends with the hop's scope. It rejects with `unavailable` or `timeout`.
 * With `reusesBuffer` it is quicker, but a chunk is valid only while its `data` listener runs, or until the socket is resumed. */
export async function openSocket(hop: Hop, { reusesBuffer }: { reusesBuffer?: boolean } = {}): Promise<Socket> {
  const { settings, scope } = hop;
  if (![0, isIP(settings.hostName)].includes(FAMILIES[settings.addressFamily]) && isIP(settings.hostName))
    throw unreachable(hop, 'AddressFamily rules it out');
  const localAddress = await localAddressOf(hop);
  for (let attempt = 1; ; attempt++) {
    const socket = (reusesBuffer && HAS_ONREAD ? withOneBuffer : createConnection)({
      host: settings.hostName,
      port: settings.port,
      family: FAMILIES[settings.addressFamily],
      localAddress,
      keepAlive: settings.tcpKeepAlive,
      noDelay: true,
      autoSelectFamilyAttemptTimeout: MILLISECONDS_PER_ADDRESS,
    });
    scope.defer(() => socket.destroy());
    const connected = once(socket, 'connect').catch((cause) => {
      throw unreachable(hop, cause);
    });
    try {
      await promptly(hop, connected);
      return socket;
    } catch (error) {
      socket.destroy();
      if (attempt >= settings.connectionAttempts) throw error;
      await scope.wait(sleep(1000, undefined, { signal: scope.signal }));
    }
  }
}

/** Node would allocate a buffer for each read, and read at most 64 KiB. */
function withOneBuffer(options: TcpNetConnectOpts): Socket {
  const socket: Socket = createConnection({
    ...options,
    onread: {
      buffer: Buffer.allocUnsafe(READ_LENGTH),
      callback(length, buffer) {
        socket.emit('data', buffer.subarray(0, length));
        return !socket.isPaused();
      },
    },
  });
  return socket.pause();
}

async function localAddressOf(hop: Hop): Promise<string | undefined> {
  const { bindAddress, addressFamily } = hop.settings;
  if (bindAddress === undefined) return undefined;
  const found = lookup(bindAddress, { family: FAMILIES[addressFamily], verbatim: false }).catch((cause) => {
    throw new SshwireError('unavailable', `BindAddress ${bindAddress} was not found (${describeCause(cause)})`, {
      cause,
    });
  });
  return (await promptly(hop, found)).address;
}

function unreachable(hop: Hop, cause: unknown): SshwireError {
  return new SshwireError('unavailable', `${nameOf(hop)} cannot be reached (${describeCause(cause)})`, { cause });
}
