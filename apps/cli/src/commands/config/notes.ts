// What a command did not do, or did besides, that its user would not expect.
import { statSync } from 'node:fs';
import {
  type ConfigFinding,
  checkSshConfig,
  formatHostSettings,
  listConfigFiles,
  listHosts,
  type ResolveContext,
  resolveHost,
  type SshConfig,
} from '@sshwire/config';
import { loadSshConfig } from '@sshwire/config/node';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { note } from '../../io/output.js';

const MAX_COMPARED_HOSTS = 500;

/** ssh takes such a file for one line, without complaint. */
export async function noteLoneCarriageReturns(file: string | undefined): Promise<void> {
  // A pipe cannot be read again.
  if (file !== undefined && !statSync(file, { throwIfNoEntry: false })?.isFile()) return;
  const { config, context } = await loadSshConfig({ file });
  const files = attempt(() => listConfigFiles(config, context));
  for (const { file, problems } of files instanceof SshwireError ? [config] : files) {
    const problem = problems.find(({ message }) => message.startsWith('a CR alone'));
    if (problem) note(`${file}: ${problem.message} (line ${problem.line})`);
  }
}

export function firstFault(config: SshConfig, context: ResolveContext): ConfigFinding | undefined {
  const findings = attempt(() => checkSshConfig(config, context));
  return findings instanceof SshwireError ? undefined : findings.find(({ kind }) => kind !== 'warning');
}

export function noteFaults(config: SshConfig, context: ResolveContext): void {
  const fault = firstFault(config, context);
  if (fault) note(`ssh cannot use ${fault.file} as it is: ${fault.message} (line ${fault.line})`);
}

/** In a second pass, a Host line also matches each alias that has its name for HostName. */
export function noteOtherHosts(before: SshConfig, after: SshConfig, host: string, context: ResolveContext): void {
  const hosts = /[*?]/.test(host) ? [] : attempt(() => listHosts(before, context));
  if (hosts instanceof SshwireError) return;
  for (const other of hosts.slice(0, MAX_COMPARED_HOSTS).filter((name) => name !== host)) {
    const old = attempt(() => resolveHost(before, other, context));
    if (old instanceof SshwireError || old.hostName !== host) continue;
    const current = attempt(() => formatHostSettings(resolveHost(after, other, context)));
    if (current !== formatHostSettings(old)) note(`this also changes ${other}, whose HostName is ${host}`);
  }
}
