import { formatHostSettings, type HostSettings } from '@sshwire/config';
import { type LoadOptions, loadHostSettings } from '@sshwire/config/node';
import { SshwireError } from '@sshwire/wire';
import type { SharedOptions } from '../options.js';
import { requireHonourable, type Unhonoured } from './unhonoured.js';

const MAX_JUMPS = 16;
const ONLY_A_WAY_THROUGH = { ClearAllForwardings: true, ForwardAgent: false, SessionType: 'none' };
/** What people set by the kind of session, and what bears neither on the route nor on trust. */
const OF_THE_SESSION =
  /^(?:sessiontype|requesttty|remotecommand|se(?:nd|t)env|ipqos|escapechar|obscurekeystroketiming|compression|loglevel|visualhostkey|control\w+|\w*localcommand|forwardx11\w*) /;

/** The destination, and then each jump back to the first. */
export type Route = readonly [HostSettings, ...HostSettings[]];

/**
 * All hosts are checked before anything is opened. A setting that cannot be honoured is `unsupported`.
 *
 * @param unhonoured What the caller's transport cannot follow.
 */
export async function planRoute(
  destination: string,
  options: SharedOptions,
  unhonoured: readonly Unhonoured[] = [],
): Promise<Route> {
  const { configFile: file, allowCommands, signal, user, port, command, overrides } = options;
  const common = { file, allowCommands, signal };
  let settings = await loadDestination(destination, { ...common, user, port, command, overrides });
  const route: [HostSettings, ...HostSettings[]] = [settings];
  for (;;) {
    requireHonourable(settings, allowCommands, route.length > 1, unhonoured);
    const [jump, earlier] = [settings.proxyJump.at(-1), settings.proxyJump.slice(0, -1)];
    if (!jump) return route;
    if (route.length > MAX_JUMPS)
      throw new SshwireError(
        'limit-exceeded',
        `there are more than ${MAX_JUMPS} jumps; does a jump's own ProxyJump lead back to it?`,
      );
    const own = await loadHostSettings(jump.host, {
      ...common,
      user: jump.user,
      port: jump.port,
      overrides: ONLY_A_WAY_THROUGH,
    });
    settings = withAgentOf(settings, own);
    // Only the first jump of a list is reached in its own way.
    if (earlier.length > 0) settings = { ...settings, proxyJump: earlier, proxyCommand: undefined };
    route.push(settings);
  }
}

/** ssh exports a host's IdentityAgent as SSH_AUTH_SOCK to the ssh that makes its jump. */
function withAgentOf({ identityAgent, agentSocket }: HostSettings, jump: HostSettings): HostSettings {
  return /^\$?SSH_AUTH_SOCK$/.test(jump.identityAgent ?? 'SSH_AUTH_SOCK')
    ? { ...jump, identityAgent, agentSocket }
    : jump;
}

/** ssh knows what it will run before it connects. We do not, unless the caller says. */
async function loadDestination(destination: string, options: LoadOptions): Promise<HostSettings> {
  const settings = await loadHostSettings(destination, options);
  if (!settings.asksSessionType || options.command !== undefined || settings.sessionType !== 'default') return settings;
  const linesOf = (each: HostSettings): string =>
    formatHostSettings(each)
      .split('\n')
      .filter((line) => !OF_THE_SESSION.test(line))
      .join();
  for (const kind of [{ command: 'true' }, { overrides: { ...options.overrides, SessionType: 'subsystem' } }]) {
    if (linesOf(await loadHostSettings(destination, { ...options, ...kind })) === linesOf(settings)) continue;
    throw new SshwireError(
      'unsupported',
      "the settings depend on Match sessiontype; pass the command ('' for a shell), or overrides: { SessionType }",
    );
  }
  return settings;
}
