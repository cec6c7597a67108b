import { Socket } from 'node:net';
import type { Client } from '@sshwire/client';
import { startClient } from '@sshwire/client/internal';
import { Transport } from '@sshwire/transport/internal';
import { SshwireError } from '@sshwire/wire';
import { type ByteStream, deferred, onAbort, Scope } from '@sshwire/wire/stream';
import { throwIfAborted } from '@sshwire/wire/support';
import { clientOptionsOf, transportOptionsOf } from './client-options.js';
import { startConfiguredForwards } from './forwards/configured.js';
import { type Hop, nameOf, promptly } from './hop.js';
import { loginPlanFor } from './login/plan.js';
import { type ConnectOptions, forJumps, requireConnectOptions, type SharedOptions } from './options.js';
import { planRoute, type Route } from './route/plan.js';
import { openByCommand } from './route/proxy-command.js';
import { openSocket } from './route/socket.js';
import { hostKeyAlgorithmsFor } from './trust/host-algorithms.js';
import { requireTrustedHost } from './trust/host-key.js';

/**
 * A client that is logged in to `[user@]host`, an alias of ssh_config or an `ssh://` address, as ssh would do it. Closing the
 * client closes its jumps too.
 *
 * It rejects with `untrusted`, `host-key-changed` or `revoked` for the host, `login-refused` with what was tried, `unavailable`,
 * `timeout`, `closed` or `aborted`, and with `unsupported` for a setting that it cannot honour. What a callback throws passes
 * through. Nothing is then left open.
 */
export async function connect(destination: string, options: ConnectOptions = {}): Promise<Client> {
  requireConnectOptions(options);
  throwIfAborted(options.signal);
  const route = await planRoute(destination, options);
  const client = await enter(route, options);
  try {
    if (options.forwards) await startConfiguredForwards(client, route[0], options);
    return client;
  } catch (error) {
    await client.close();
    throw error;
  }
}

/** Logs in to the first host of a route, through the others. */
async function enter([settings, next, ...earlier]: Route, options: SharedOptions): Promise<Client> {
  const scope = new Scope();
  const hop = { settings, options, scope };
  const forget = onAbort(options.signal, (error) => scope.fail(error));
  try {
    const transportOptions = transportOptionsOf(settings, await hostKeyAlgorithmsFor(hop));
    scope.signal.throwIfAborted();
    const stream = next ? await openThrough([next, ...earlier], hop) : await openDirectly(hop);
    const transport = new Transport(stream, transportOptions);
    transport.scope.defer(() => scope.close());
    return await logIn(transport, hop, stream instanceof Socket ? stream.remoteAddress : undefined);
  } catch (error) {
    scope.fail(error);
    scope.close();
    throw error;
  } finally {
    forget();
  }
}

function openDirectly(hop: Hop): ByteStream | Promise<ByteStream> {
  return hop.settings.proxyCommand
    ? openByCommand(hop.settings.proxyCommand, hop)
    : openSocket(hop, { reusesBuffer: true });
}

async function openThrough(route: Route, hop: Hop): Promise<ByteStream> {
  const jump = await enter(route, forJumps(hop.options));
  hop.scope.defer(() => void jump.close());
  return promptly(
    hop,
    jump.dial({ host: hop.settings.hostName, port: hop.settings.port }).catch((cause: SshwireError) => {
      const from = nameOf({ ...hop, settings: route[0] });
      throw new SshwireError(
        'unavailable',
        `${nameOf(hop)} cannot be reached from the jump ${from} (${cause.reason})`,
        { cause },
      );
    }),
  );
}

async function logIn(transport: Transport, outer: Hop, ip: string | undefined): Promise<Client> {
  // Keys and the agent are needed only until the login.
  const hop = { ...outer, scope: transport.scope.inner() };
  const [versioned, finished] = [deferred(), deferred()];
  transport.onVersion = versioned.resolve;
  for (const waiting of [promptly(hop, versioned.promise), outer.scope.wait(finished.promise)])
    waiting.catch((error) => transport.scope.fail(error));
  const verifyHost = (key: Client['hostKey']): Promise<boolean> =>
    requireTrustedHost(hop, { key, ip }).then(() => true);
  try {
    return await startClient(transport, { ...clientOptionsOf(hop), verifyHost }, (proof) => loginPlanFor(hop, proof));
  } catch (error) {
    throw naming(hop, error);
  } finally {
    finished.resolve();
    hop.scope.close();
  }
}

/** The client speaks of "the server", which may be any host of the route. */
function naming(hop: Hop, error: unknown): unknown {
  if (
    !(error instanceof SshwireError) ||
    !/^the connection ended|\bthe server\b/.test(error.reason.split('. Tried')[0] ?? '')
  )
    return error;
  return new SshwireError(error.code, `${nameOf(hop)}: ${error.reason}`, { cause: error.cause });
}
