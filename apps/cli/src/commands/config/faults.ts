import { listHosts, type ResolveContext, resolveHost, type SshConfig } from '@sshwire/config';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';

export const ANY_OTHER_HOST = 'host.invalid';
const MAX_CHECKED_HOSTS = 500;

/** Some faults show only when a host is resolved. Needing DNS or another user's home is no fault of the file. */
export function faultsOnResolving(config: SshConfig, context: ResolveContext): string[] {
  const faults = new Set<string>();
  for (const host of [ANY_OTHER_HOST, ...listHosts(config, context).slice(0, MAX_CHECKED_HOSTS)]) {
    const result = attempt(() => resolveHost(config, host, { ...context, exec: () => false }));
    if (!(result instanceof SshwireError)) for (const { message } of result.problems) faults.add(message);
    else if (result.line !== undefined && !/RefuseConnection|Canonicalize|home of/.test(result.reason))
      faults.add(result.message);
  }
  return [...faults];
}
