import { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { type HostProof, logIn } from '@sshwire/client/internal';
import {
  forJumps,
  type Hop,
  hostKeyAlgorithmsFor,
  loginPlanFor,
  openByCommand,
  openSocket,
  planRoute,
  requireTrustedHost,
  type Unhonoured,
} from '@sshwire/connect/internal';
import { onAbort, Scope } from '@sshwire/wire/stream';
import { throwIfAborted } from '@sshwire/wire/support';
import type { Client } from 'ssh2';
import ssh2 from 'ssh2';
import { forwardedAgent } from './agent.js';
import { endWhenSilent } from './keep-alive.js';
import { type ConnectOptions, refuseBareKeywords, requireConnectOptions } from './options.js';
import { type Entered, lostJump, openThrough } from './routes.js';
import { Session } from './session.js';
import { transportConfig } from './transport-config.js';

const BEYOND_SSH2: readonly Unhonoured[] = [
  {
    name: 'rekeyLimit',
    isSet: ({ rekeyLimit }) => rekeyLimit.bytes || rekeyLimit.seconds,
    cure: "use @sshwire/connect, or pass overrides: { RekeyLimit: ['default', '0'] }",
  },
  {
    name: 'pubkeyAuthentication',
    isSet: (settings) => settings.pubkeyAuthentication === 'host-bound',
    cure: 'use @sshwire/connect, or set it to yes',
  },
];

/**
 * An ssh2 Client that is logged in to `[user@]host`, an alias of ssh_config or an `ssh://` address, as ssh would do it. Ending
 * the client ends its jumps too.
 *
 * It rejects with `untrusted`, `host-key-changed` or `revoked` for the host, `login-refused` with what was tried, `unavailable`,
 * `timeout`, `closed` or `aborted`, and with `unsupported` for a setting that it cannot honour. What a callback throws passes
 * through. Nothing is then left open.
 */
export async function connect(destination: string, options: ConnectOptions = {}): Promise<Client> {
  requireConnectOptions(options);
  throwIfAborted(options.signal);
  const scope = new Scope();
  const forget = onAbort(options.signal, (error) => scope.fail(error));
  try {
    const [settings, ...jumps] = await planRoute(destination, options, BEYOND_SSH2);
    refuseBareKeywords(options, settings);
    const passed: Entered[] = [];
    for (const jump of jumps.toReversed())
      passed.push(await enter({ settings: jump, options: forJumps(options), scope }, passed.at(-1)));
    const { client } = await enter({ settings, options, scope }, passed.at(-1), options.client);
    scope.signal.throwIfAborted();
    for (const jump of passed) jump.client.once('error', (cause) => client.emit('error', lostJump(jump.hop, cause)));
    return client.once('close', () => scope.close());
  } catch (error) {
    scope.fail(error);
    scope.close();
    throw error;
  } finally {
    forget();
  }
}

async function enter(hop: Hop, jump: Entered | undefined, client: Client = new ssh2.Client()): Promise<Entered> {
  const { settings, scope } = hop;
  const hostKeys = await hostKeyAlgorithmsFor(hop);
  const sock = await reach(hop, jump);
  const ip = sock instanceof Socket ? sock.remoteAddress : undefined;
  let proof: HostProof | undefined;
  const agent = forwardedAgent(hop, () => proof);
  const session = new Session(client, hop, {
    ...transportConfig(settings, hostKeys),
    sock,
    ...(agent && { agent, agentForward: true }),
  });
  scope.defer(() => client.end());
  proof = await session.open();
  await requireTrustedHost(hop, { key: proof.hostKey, ip, hidesCertificates: true });
  // Keys and the agent are needed only until the login.
  const loginScope = scope.inner();
  await logIn(session, loginPlanFor({ ...hop, scope: loginScope }, proof));
  loginScope.close();
  endWhenSilent(client, sock, settings);
  return { client, hop };
}

function reach(hop: Hop, jump: Entered | undefined): Duplex | Promise<Duplex> {
  hop.scope.signal.throwIfAborted();
  if (jump) return openThrough(jump, hop);
  return hop.settings.proxyCommand ? openByCommand(hop.settings.proxyCommand, hop) : openSocket(hop);
}
