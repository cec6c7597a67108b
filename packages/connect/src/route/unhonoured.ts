import type { HostSettings, Settings } from '@sshwire/config';
import { SshwireError } from '@sshwire/wire';

/** A setting that bears on security or routing, and cannot be followed. */
export interface Unhonoured {
  readonly name: keyof Settings;
  readonly isSet: (settings: Settings) => unknown;
  readonly cure: string;
}

const UNHONOURED: readonly Unhonoured[] = [
  { name: 'bindInterface', isSet: (settings) => settings.bindInterface, cure: 'replace it with BindAddress' },
  {
    name: 'proxyUseFdpass',
    isSet: (settings) => settings.proxyUseFdpass && settings.proxyCommand,
    cure: 'set it to no',
  },
  { name: 'tunnel', isSet: (settings) => settings.tunnel, cure: 'set it to no' },
];

export function requireHonourable(
  settings: HostSettings,
  allowCommands: boolean | undefined,
  isJump: boolean,
  further: readonly Unhonoured[],
): void {
  const [problem] = settings.problems;
  if (problem) throw new SshwireError('malformed', problem.message);
  for (const name of ['proxyCommand', 'knownHostsCommand'] as const)
    if (settings[name] && !allowCommands) throw refusal(settings, name, 'runs only with allowCommands');
  const row = [...UNHONOURED, ...further].find(({ isSet }) => isSet(settings));
  const where = isJump ? ` for the jump ${settings.host}, which overrides do not reach` : '';
  if (row) throw refusal(settings, row.name, `cannot be honoured${where}; ${row.cure}`);
}

function refusal({ origins }: HostSettings, name: keyof Settings, reason: string): SshwireError {
  const [origin] = origins[name] ?? [];
  const keyword = name.charAt(0).toUpperCase() + name.slice(1);
  return new SshwireError('unsupported', `${origin?.file}: ${keyword} ${reason}`, { line: origin?.line });
}
