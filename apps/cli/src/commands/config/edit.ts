import { mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import {
  addHost,
  explainHostSettings,
  type ResolveContext,
  removeKeyword,
  resolveHost,
  type SshConfig,
  setKeyword,
} from '@sshwire/config';
import { editSshConfig, loadSshConfig } from '@sshwire/config/node';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { note } from '../../io/output.js';

interface Options {
  readonly file?: string;
  readonly append?: boolean;
}

const SEVERAL_WORDS = /^(?:local|remote)forward$|^sendenv$|^rekeylimit$|^addkeystoagent$|^ipqos$/i;

export async function set(host: string, keyword: string, words: readonly string[], options: Options): Promise<void> {
  const { file, context } = await fileFor(options);
  if (options.file === undefined) mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  // People quote a forward as ssh_config writes it. No word of these keywords has a blank.
  const value = SEVERAL_WORDS.test(keyword) ? words.flatMap((word) => word.trim().split(/\s+/)) : words;
  const { before, changed } = await editSshConfig(file, (config) =>
    hasBlock(config, host)
      ? setKeyword(config, host, keyword, value, { context, append: options.append === true })
      : addHost(config, host, { [keyword]: value }, { context }),
  );
  if (!changed) note(`${file} has this already`);
  else note(hasBlock(before, host) ? `Set ${keyword} for ${host} in ${file}` : `Added the host ${host} to ${file}`);
}

export async function unset(host: string, keyword: string, options: Options): Promise<void> {
  const { file, context } = await fileFor(options);
  const { after, changed } = await editSshConfig(file, (config) => removeKeyword(config, host, keyword));
  note(changed ? `Removed ${keyword} for ${host} from ${file}` : `${file} has no ${keyword} for ${host}`);
  const settings = attempt(() => resolveHost(after, host, context));
  const lines = settings instanceof SshwireError ? [] : explainHostSettings(settings);
  for (const { origins } of lines.filter((line) => line.keyword === keyword.toLowerCase()))
    for (const origin of origins) note(`${host} still gets a value from ${origin.file}:${origin.line}`);
}

async function fileFor({
  file = join(homedir(), '.ssh', 'config'),
}: Options): Promise<{ file: string; context: ResolveContext }> {
  return { file, context: (await loadSshConfig({ file: 'none' })).context };
}

function hasBlock({ entries }: SshConfig, host: string): boolean {
  return entries.some(({ keyword, values }) => keyword.toLowerCase() === 'host' && values.includes(host));
}
