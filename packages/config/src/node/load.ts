import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { homedir, hostname, networkInterfaces, userInfo } from 'node:os';
import { join } from 'node:path';
import { SshwireError } from '@sshwire/wire';
import { refuseSlips, throwIfAborted } from '@sshwire/wire/support';
import { parseSshConfig, type SshConfig } from '../file.js';
import type { ResolveContext } from '../resolve/context.js';
import { resolveHost } from '../resolve/resolve.js';
import type { HostSettings } from '../settings.js';
import { createFinder, readConfig } from './files.js';

export interface LoadOptions extends Pick<ResolveContext, 'user' | 'port' | 'tag' | 'command' | 'overrides'> {
  /** ssh's `-F`: this file, or `none`, in place of the user's and the system's. */
  readonly file?: string | undefined;
  /** Let `Match exec` run its commands in a shell. */
  readonly allowCommands?: boolean | undefined;
  readonly signal?: AbortSignal | undefined;
}

const VOCABULARY = {
  names: ['file', 'allowCommands', 'user', 'port', 'tag', 'overrides'],
  otherWords: [
    { words: /^username$/, use: 'user' },
    { words: /^tags?$/, use: 'tag' },
    {
      words: /^(?:(?:ssh)?config(?:file|path)?|file(?:s|name|path)|path|f)$/,
      use: 'file',
      isHarmless: (_: unknown, { file }: LoadOptions) => file !== undefined,
    },
  ],
};

/** Ends a reading at a command whose outcome is not known yet. */
class CommandNeeded extends Error {}

/** What `ssh -G` gives on this machine. A `file` that cannot be read is `unavailable`. Otherwise it fails as `resolveHost` does. */
export async function loadHostSettings(destination: string, options: LoadOptions = {}): Promise<HostSettings> {
  const { config, context } = await loadSshConfig(options);
  // Resolving is synchronous, so it starts anew after each command, with the outcomes so far.
  const outcomes: boolean[] = [];
  for (;;) {
    throwIfAborted(options.signal);
    let count = 0;
    function exec(command: string): boolean {
      const outcome = outcomes[count++];
      if (outcome === undefined) throw new CommandNeeded(command);
      return outcome;
    }
    try {
      return resolveHost(config, destination, { ...context, exec: options.allowCommands === true ? exec : undefined });
    } catch (error) {
      if (!(error instanceof CommandNeeded)) throw error;
      outcomes.push(await succeeds(error.message, options.signal));
    }
  }
}

/** The user's file, and this machine as a context for `resolveHost` and `listHosts`. A `file` that cannot be read is `unavailable`. */
export async function loadSshConfig(
  options: Omit<LoadOptions, 'allowCommands' | 'signal'> = {},
): Promise<{ config: SshConfig; context: ResolveContext }> {
  refuseSlips(options, VOCABULARY);
  const { file, user, port, tag, command, overrides } = options;
  if (file !== undefined && typeof file !== 'string') throw new SshwireError('invalid-argument', 'file must be a path');
  const home = homedir();
  const config =
    file === undefined
      ? readConfig(join(home, '.ssh', 'config'), true)
      : file === 'none'
        ? parseSshConfig('')
        : readConfig(file, false);
  if (!config && file !== undefined) throw new SshwireError('unavailable', `${file}: there is no such file`);
  const systemFile =
    process.platform === 'win32'
      ? join(process.env.ProgramData ?? 'C:\\ProgramData', 'ssh', 'ssh_config')
      : '/etc/ssh/ssh_config';
  const context = {
    ...{ user, port, tag, command, overrides, home },
    localUser: localUser(),
    uid: process.getuid?.(),
    localHost: hostname(),
    variables: process.env,
    files: createFinder(),
    systemConfig: file === undefined ? readConfig(systemFile, false) : undefined,
    localAddresses: localAddresses(),
  };
  return { config: config ?? parseSshConfig(''), context };
}

/** In a container, the user may have no entry in /etc/passwd. */
function localUser(): string {
  try {
    return userInfo().username;
  } catch {
    return process.env.USER ?? String(process.getuid?.());
  }
}

/** A sandbox may forbid listing them. */
function localAddresses(): string[] | undefined {
  try {
    return Object.values(networkInterfaces()).flatMap((addresses) => addresses?.map(({ address }) => address) ?? []);
  } catch {
    return undefined;
  }
}

async function succeeds(command: string, signal: AbortSignal | undefined): Promise<boolean> {
  const child = spawn(command, {
    shell: process.env.SHELL || true,
    stdio: ['ignore', 'ignore', 'inherit'],
    ...(signal && { signal }),
  });
  const [status] = await once(child, 'exit').catch((cause) => {
    throwIfAborted(signal);
    throw new SshwireError('unavailable', 'the shell for Match exec could not be started', { cause });
  });
  if (status === null) throw new SshwireError('unavailable', 'a command of Match exec was ended by a signal');
  return status === 0;
}
