import type { Duplex } from 'node:stream';
import { SshwireError } from '@sshwire/wire';
import { throwIfAborted } from '@sshwire/wire/support';
import type { Client } from 'ssh2';
import ssh2 from 'ssh2';
import { forwardedAgent } from './agent.js';
import type { Hop } from './hop.js';
import { admitHostKey, screenHostKey } from './host-key.js';
import { HostFiles } from './known-hosts.js';
import { logIn } from './log-in.js';
import { type ConnectOptions, requireConnectOptions } from './options.js';
import { planRoute } from './plan.js';
import { openByCommand } from './proxy-command.js';
import { type Entered, lostJump, openSocket, openThrough } from './routes.js';
import { Scope } from './scope.js';
import { type HostProof, Session } from './session.js';
import { transportConfig } from './transport-config.js';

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
  const { signal, password } = options;
  throwIfAborted(signal);
  const scope = new Scope();
  const abort = (): void =>
    scope.fail(new SshwireError('aborted', 'the connection was cancelled', { cause: signal?.reason }));
  signal?.addEventListener('abort', abort);
  try {
    const [settings, ...jumps] = await planRoute(destination, options);
    const forJumps = { ...options, client: undefined, password: typeof password === 'string' ? undefined : password };
    const passed: Entered[] = [];
    for (const jump of jumps.toReversed())
      passed.push(await enter({ settings: jump, options: forJumps, scope }, passed.at(-1)));
    const { client } = await enter({ settings, options, scope }, passed.at(-1));
    scope.signal.throwIfAborted();
    for (const jump of passed) jump.client.once('error', (cause) => client.emit('error', lostJump(jump.hop, cause)));
    return client.once('close', () => scope.close());
  } catch (error) {
    scope.fail(error);
    scope.close();
    throw error;
  } finally {
    signal?.removeEventListener('abort', abort);
  }
}

async function enter(hop: Hop, jump: Entered | undefined): Promise<Entered> {
  const { settings, options, scope } = hop;
  const files = new HostFiles(settings);
  const sock = await reach(hop, jump);
  const client = options.client ?? new ssh2.Client();
  let [isKnown, proof]: [boolean, HostProof | undefined] = [false, undefined];
  const agent = forwardedAgent(hop, () => proof);
  const config = { ...transportConfig(settings, files.knownTypes), sock, ...(agent && { agent, agentForward: true }) };
  const session = new Session(client, hop, config, (key) => {
    isKnown = screenHostKey(key, files, hop);
  });
  scope.defer(() => client.end());
  proof = await session.open();
  if (!isKnown) await admitHostKey(proof.hostKey, files, hop);
  // Keys and the agent are needed only until the login.
  const loginScope = scope.inner();
  await logIn(session, proof, { ...hop, scope: loginScope });
  loginScope.close();
  return { client, hop };
}

function reach(hop: Hop, jump: Entered | undefined): Duplex | Promise<Duplex> {
  hop.scope.signal.throwIfAborted();
  if (jump) return openThrough(jump, hop);
  return hop.settings.proxyCommand ? openByCommand(hop.settings.proxyCommand, hop) : openSocket(hop);
}
