import type { Address, Client } from '@sshwire/client';
import { requireAddress } from '@sshwire/client/internal';
import { type Forwarding, listenHere, listenThere, type Serve } from './listeners.js';
import { type Pipe, pipeTo, splice, tunnelPipe } from './pipes.js';
import { readSocksRequest } from './socks.js';

export type { Forwarding };

/** Makes a connection from the other end of a forward. */
export type Dial = (target: Address) => Promise<Pipe>;

/**
 * ssh's `-L`: each connection to `listen` on this machine goes on from the host to `target`. Only this machine can connect, unless
 * `listen` names a `host`; `''` means all addresses. If it cannot listen, it rejects with `unavailable`.
 */
export async function forwardLocal(client: Client, listen: Address, target: Address): Promise<Forwarding> {
  return listenHere(client, requireAddress(listen, 0), passingTo(requireAddress(target, 1), fromHost(client)));
}

/** ssh's `-R`: each connection to `listen` on the host goes on from this machine to `target`. A refusal is `unavailable`. */
export async function forwardRemote(client: Client, listen: Address, target: Address): Promise<Forwarding> {
  return listenThere(client, requireAddress(listen, 0), passingTo(requireAddress(target, 1), pipeTo));
}

/** ssh's `-D`: a SOCKS 4 and 5 proxy at `listen` on this machine, whose connections start from the host. It fails as `forwardLocal` does. */
export async function forwardSocks(client: Client, listen: Address): Promise<Forwarding> {
  return listenHere(client, requireAddress(listen, 0), asProxy(fromHost(client)));
}

export function fromHost(client: Client): Dial {
  return async (target) => tunnelPipe(await client.dial(target));
}

export function passingTo(target: Address, dial: Dial): Serve {
  return async (near, own) => splice(near, own(await dial(target)));
}

export function asProxy(dial: Dial): Serve {
  return async (near, own) => {
    const { host, port, early, answer } = await readSocksRequest(near);
    const far = await dial({ host, port }).then(own, () => undefined);
    await answer(far !== undefined);
    if (!far) return near.end();
    await far.write(early);
    return splice(near, far);
  };
}
