import { decode, encode, Reader, SshwireError, sshText, struct, uint32 } from '@sshwire/wire';
import { deferred } from '@sshwire/wire/stream';
import { printable, throwIfAborted } from '@sshwire/wire/support';
import type { Connection, Offer } from '../connection/connection.js';
import { tunnelOf } from '../connection/streams.js';
import { type Address, type IncomingTunnel, type Listener, nameOf, requireAddress } from './addresses.js';

type Bound = ReturnType<typeof requireAddress>;

/** How many connections may wait to be taken. */
const BACKLOG = 1024;
const CLOSE_MILLISECONDS = 10_000;
const portCodec = struct({ host: sshText, port: uint32 });
const forwardedCodec = struct({ target: portCodec, origin: portCodec });

export async function listen(
  connection: Connection,
  given: Address,
  signal: AbortSignal | undefined,
): Promise<Listener> {
  const address = requireAddress(given, 0);
  throwIfAborted(signal);
  const { promise, resolve, reject } = deferred<Listener>();
  connection.request(...requestFor(address), (details) => {
    if (!details)
      return reject(
        new SshwireError(
          'unavailable',
          `the server refused to listen on ${nameOf(address)}; it may be taken, or not allowed`,
        ),
      );
    const listener = listenerOn(
      connection,
      'port' in address && address.port === 0 ? { ...address, port: decode(uint32, details) } : address,
    );
    return signal?.aborted ? void listener.close() : resolve(listener);
  });
  return connection.transport.scope.wait(promise, { signal });
}

function requestFor(address: Bound, prefix = ''): [name: string, details: Uint8Array] {
  return 'path' in address
    ? [`${prefix}streamlocal-forward@openssh.com`, encode(sshText, address.path)]
    : [`${prefix}tcpip-forward`, encode(portCodec, address)];
}

function listenerOn(connection: Connection, address: Bound): Listener {
  const { scope } = connection.transport;
  const waiting: { offer: Offer; origin: IncomingTunnel['origin'] }[] = [];
  let arrived = deferred();
  let closing: Promise<void> | undefined;

  function take(offer: Offer): boolean {
    const match = waiting.length < BACKLOG && matchOf(offer, address);
    if (!match) return false;
    waiting.push({ offer, ...match });
    arrived.resolve();
    arrived = deferred();
    return true;
  }

  async function close(): Promise<void> {
    connection.takers.delete(take);
    for (const { offer } of waiting.splice(0)) offer.refuse();
    arrived.resolve();
    const { promise, resolve } = deferred();
    connection.request(...requestFor(address, 'cancel-'), () => resolve());
    // Whatever the server does, no further connection is taken.
    await scope.wait(promise, { timeout: CLOSE_MILLISECONDS }).catch(() => {});
  }

  connection.takers.add(take);
  return {
    port: 'port' in address ? address.port : undefined,
    close() {
      closing ??= close();
      return closing;
    },
    // A channel is confirmed only when it is taken, so that one which waits holds no data.
    async *[Symbol.asyncIterator]() {
      while (!closing && !scope.signal.aborted) {
        const next = waiting.shift();
        if (next) {
          yield { ...tunnelOf(next.offer.accept()), origin: next.origin };
        } else {
          await scope.wait(arrived.promise).catch(() => {});
        }
      }
    },
  };
}

function matchOf({ type, details }: Offer, address: Bound): Pick<IncomingTunnel, 'origin'> | false {
  if ('path' in address)
    return (
      type === 'forwarded-streamlocal@openssh.com' &&
      sshText.read(new Reader(details)) === address.path && { origin: undefined }
    );
  if (type !== 'forwarded-tcpip') return false;
  const { target, origin } = decode(forwardedCodec, details);
  return (
    target.host === address.host &&
    target.port === address.port && { origin: { ...origin, host: printable(origin.host) } }
  );
}
