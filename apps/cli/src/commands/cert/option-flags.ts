import { DEFAULT_USER_EXTENSIONS } from '@sshwire/certs';
import { isNetworkList } from '@sshwire/certs/match';
import { InvalidArgumentError } from 'commander';

/** What one `-O` does. False takes an option away. */
export interface OptionChange {
  readonly isCritical: boolean;
  readonly name: string;
  readonly value: string | boolean;
}

export const OPTION_HELP = `
-O takes what ssh-keygen's does:
  clear, no-pty, permit-pty (likewise agent-forwarding, port-forwarding, user-rc, x11-forwarding),
  force-command=COMMAND, source-address=CIDR[,...], verify-required, no-touch-required,
  critical:NAME[=VALUE], extension:NAME[=VALUE]`;

const PERMISSIONS = Object.keys(DEFAULT_USER_EXTENSIONS);

const extension = (name: string, value: string | boolean): OptionChange => ({ isCritical: false, name, value });
const critical = (name: string, value: string | boolean): OptionChange => ({ isCritical: true, name, value });

const FLAGS = new Map<string, readonly OptionChange[]>([
  ['clear', [...PERMISSIONS, 'no-touch-required'].map((name) => extension(name, false))],
  ['verify-required', [critical('verify-required', true)]],
  ['no-verify-required', [critical('verify-required', false)]],
  ['touch-required', [extension('no-touch-required', false)]],
  ['no-touch-required', [extension('no-touch-required', true)]],
  ...PERMISSIONS.map((name) => [name.toLowerCase(), [extension(name, true)]] as const),
  ...PERMISSIONS.map((name) => [name.toLowerCase().replace('permit-', 'no-'), [extension(name, false)]] as const),
]);

export function collectOptionFlag(text: string, earlier: readonly OptionChange[] = []): OptionChange[] {
  const changes = changesOf(text);
  if (earlier.some(({ name, value }) => typeof value === 'string' && name === changes[0]?.name)) {
    throw new InvalidArgumentError('This option has a value already.');
  }
  return [...earlier, ...changes];
}

/** Later changes override earlier ones. */
export function applyChanges(changes: readonly OptionChange[], isCritical: boolean): Record<string, string | boolean> {
  return Object.fromEntries(
    changes.filter((change) => change.isCritical === isCritical).map(({ name, value }) => [name, value]),
  );
}

function changesOf(text: string): readonly OptionChange[] {
  const [, scope, name = '', value] = /^(?:(critical|extension):)?([^=]+)(?:=(.*))?$/s.exec(text) ?? [];
  if (scope) return [(scope === 'critical' ? critical : extension)(name, value ?? true)];
  if (name === 'force-command' && value) return [critical(name, value)];
  if (name === 'source-address') {
    if (value && isNetworkList(value)) return [critical(name, value)];
    throw new InvalidArgumentError('Expected addresses and networks such as 192.0.2.0/24, with no host bits set.');
  }
  const changes = FLAGS.get(text.toLowerCase());
  if (!changes) throw new InvalidArgumentError('This is not a certificate option.');
  return changes;
}
