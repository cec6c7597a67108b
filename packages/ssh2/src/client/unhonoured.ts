import type { HostSettings, Settings } from '@sshwire/config';
import { SshwireError } from '@sshwire/wire';

const FORWARDING = "forward through the client yourself, and pass overrides: { ClearAllForwardings: 'yes' }";

/** Settings that bear on security or routing, and that ssh2 cannot follow. */
const UNHONOURED: readonly { name: keyof Settings; isSet: (settings: Settings) => unknown; cure: string }[] = [
  { name: 'knownHostsCommand', isSet: (settings) => settings.knownHostsCommand, cure: 'put its lines in a file' },
  { name: 'checkHostIP', isSet: (settings) => settings.checkHostIP, cure: 'set it to no' },
  { name: 'verifyHostKeyDNS', isSet: (settings) => settings.verifyHostKeyDNS, cure: 'set it to no' },
  { name: 'bindInterface', isSet: (settings) => settings.bindInterface, cure: 'replace it with BindAddress' },
  {
    name: 'proxyUseFdpass',
    isSet: (settings) => settings.proxyUseFdpass && settings.proxyCommand,
    cure: 'set it to no',
  },
  {
    name: 'rekeyLimit',
    isSet: ({ rekeyLimit }) => rekeyLimit.bytes || rekeyLimit.seconds,
    cure: "remove it, or pass overrides: { RekeyLimit: ['default', '0'] }",
  },
  {
    name: 'pubkeyAuthentication',
    isSet: (settings) => settings.pubkeyAuthentication === 'host-bound',
    cure: 'set it to yes',
  },
  { name: 'tunnel', isSet: (settings) => settings.tunnel, cure: 'set it to no' },
  { name: 'localForward', isSet: (settings) => settings.localForward.length, cure: FORWARDING },
  { name: 'remoteForward', isSet: (settings) => settings.remoteForward.length, cure: FORWARDING },
  { name: 'dynamicForward', isSet: (settings) => settings.dynamicForward.length, cure: FORWARDING },
];

export function requireHonourable(settings: HostSettings, allowCommands: boolean | undefined, isJump: boolean): void {
  const [problem] = settings.problems;
  if (problem) throw new SshwireError('malformed', problem.message);
  if (settings.proxyCommand && !allowCommands) throw refusal(settings, 'proxyCommand', 'runs only with allowCommands');
  const row = UNHONOURED.find(({ isSet }) => isSet(settings));
  const where = isJump ? ` for the jump ${settings.host}, which overrides do not reach` : '';
  if (row) throw refusal(settings, row.name, `cannot be honoured${where}; ${row.cure}`);
}

function refusal({ origins }: HostSettings, name: keyof Settings, reason: string): SshwireError {
  const [origin] = origins[name] ?? [];
  const keyword = name.charAt(0).toUpperCase() + name.slice(1);
  return new SshwireError('unsupported', `${origin?.file}: ${keyword} ${reason}`, { line: origin?.line });
}
