import { mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import {
  addHost,
  explainHostSettings,
  listConfigFiles,
  type ResolveContext,
  removeKeyword,
  resolveHost,
  type SshConfig,
  setKeyword,
} from '@sshwire/config';
import { editSshConfig, loadSshConfig } from '@sshwire/config/node';
import { matchPatternList } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { Refusal } from '../../io/failure.js';
import { note } from '../../io/output.js';
import { firstFault, noteFaults, noteOtherHosts } from './notes.js';
import { isList, valuesOf } from './value.js';

interface Options {
  readonly file?: string;
  readonly append?: boolean;
}

const APPLE_ONLY = /^(?:UseKeychain|AppleMultipath)$/i;

export async function set(host: string, keyword: string, words: readonly string[], options: Options): Promise<void> {
  const append = options.append === true;
  if (append && !isList(keyword)) throw new Refusal(`${keyword} is not a list, so leave out --append`);
  const { file, context } = await fileFor(options);
  if (options.file === undefined) mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  const value = valuesOf(keyword, words);
  const { before, after, changed } = await editSshConfig(file, (config) => {
    const edited = hasBlock(config, host)
      ? setKeyword(config, host, keyword, value, { context, append })
      : append
        ? setKeyword(addHost(config, host), host, keyword, value, { context, append })
        : addHost(config, host, { [keyword]: value }, { context });
    requireReadableHere(config, edited, context);
    return edited;
  });
  if (!changed) note(`${file} has this already`);
  else note(hasBlock(before, host) ? `Set ${keyword} for ${host} in ${file}` : `Added the host ${host} to ${file}`);
  noteOtherHosts(before, after, host, context);
  noteFaults(after, context);
}

export async function unset(host: string, keyword: string, options: Options): Promise<void> {
  const { file, context } = await fileFor(options);
  const { before, after, changed } = await editSshConfig(file, (config) => {
    const edited = removeKeyword(config, host, keyword);
    requireReadableHere(config, edited, context);
    requireNoNewFault(config, edited, context);
    return edited;
  });
  note(changed ? `Removed ${keyword} for ${host} from ${file}` : `${file} has no ${keyword} for ${host}`);
  noteOtherHosts(before, after, host, context);
  noteFaults(after, context);
  const settings = attempt(() => resolveHost(after, host, context));
  const lines = settings instanceof SshwireError ? [] : explainHostSettings(settings);
  for (const { origins } of lines.filter((line) => line.keyword === keyword.toLowerCase()))
    for (const origin of origins) note(`${host} still gets a value from ${origin.file}:${origin.line}`);
}

/** The library carries Apple's keywords, on which any other ssh stops for every host. */
function requireReadableHere(before: SshConfig, after: SshConfig, context: ResolveContext): void {
  const exposedIn = (config: SshConfig): string | undefined => {
    const files = attempt(() => listConfigFiles(config, context));
    const ignored = (files instanceof SshwireError ? [config] : files)
      .flatMap(({ entries }) => entries.filter(({ keyword }) => /^IgnoreUnknown$/i.test(keyword)))
      .flatMap(({ values }) => values.join().toLowerCase().split(','));
    return config.entries.find(
      ({ keyword }) => APPLE_ONLY.test(keyword) && matchPatternList(keyword.toLowerCase(), ignored) !== 'match',
    )?.keyword;
  };
  const keyword = process.platform !== 'darwin' && !exposedIn(before) && exposedIn(after);
  if (keyword)
    throw new Refusal(
      `only Apple's ssh knows ${keyword}; any other stops for every host without: config set '*' IgnoreUnknown ${keyword}`,
    );
}

/** `setKeyword` sees to this itself, but a removal can also bring a bad line into effect. */
function requireNoNewFault(before: SshConfig, after: SshConfig, context: ResolveContext): void {
  const [old, current] = [before, after].map((config) => firstFault(config, context));
  if (current && !old) throw new Refusal(`ssh would stop after this edit: ${current.file}: ${current.message}`);
}

async function fileFor({ file }: Options): Promise<{ file: string; context: ResolveContext }> {
  const bare = await loadSshConfig({ file: 'none' });
  if (file !== undefined) return { file, context: bare.context };
  // The system's file is read after the user's, and a fault in it must not keep the user from editing.
  const { context } = await loadSshConfig().catch(() => bare);
  return { file: join(homedir(), '.ssh', 'config'), context };
}

function hasBlock({ entries }: SshConfig, host: string): boolean {
  return entries.some(({ keyword, values }) => keyword.toLowerCase() === 'host' && values.includes(host));
}
