// From what a caller gives to the lines that are written.
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { parseSshConfig, type SshConfig } from '../file.js';
import { formatEntry, type NewConfigEntry } from '../format.js';
import { meaningOf } from '../keywords/names.js';
import { resolveHost } from '../resolve/resolve.js';
import { entryOf, type KeywordValue } from '../value.js';
import { blockedBy, type EditOptions, linesFor } from './reading.js';
import { isSameKeyword } from './rivals.js';

const ADDS_UP = /^(?:identityFile|certificateFile|sendEnv|(?:local|remote|dynamic)Forward|Include)$/;
const ONE_ON_EACH_LINE = /^(?:identityFile|certificateFile|dynamicForward)$/;
const WORD_LIST =
  /^(?:setEnv|\w+KnownHostsFile|revokedHostKeys|canonicalDomains|\w+CNAMEs|channelTimeout|permitRemoteOpen)$/;
const COMMA_LIST = /^(?:\w+Algorithms|ciphers|macs|preferredAuthentications|kbdInteractiveDevices|ignoreUnknown)$/;

export function addsUp(keyword: string): boolean {
  return ADDS_UP.test(meaningOf(keyword) ?? '');
}

export function entriesOf(keyword: string, value: KeywordValue, options: EditOptions): NewConfigEntry[] {
  const whole = entryOf(keyword, value);
  const isSeveral =
    Array.isArray(whole.values) && whole.values.length > 1 && ONE_ON_EACH_LINE.test(meaningOf(keyword) ?? '');
  const entries = isSeveral ? whole.values.map((each) => ({ ...whole, values: [each] })) : [whole];
  for (const entry of entries) requireExpandable(formatEntry(entry), options);
  return entries;
}

/** ssh finds a bad token only when it uses the line. Without a context, each variable counts as set. */
export function requireExpandable(line: string, { context }: EditOptions): void {
  if (!/%|\$\{/.test(line)) return;
  const named = Array.from(line.matchAll(/\$\{([^${}]*)\}/g), ([, name]) => [name, '1']);
  const variables = context ? context.variables : Object.fromEntries(named);
  const machine = { localUser: 'user', home: '/', localHost: 'local', uid: 0, files: {}, variables };
  const config = parseSshConfig(line);
  const result = attempt(() => resolveHost(config, 'host.invalid', machine));
  const fault = (result instanceof SshwireError ? result : result.problems[0])?.message.replace(/ \(line 1\)$/, '');
  if (fault && !/^(?:RefuseConnection|the home of)/.test(fault))
    throw new SshwireError('malformed', `${config.entries[0]?.keyword}: ${fault}`);
}

/** Of a list's lines only the first counts, so the new line repeats the items of the one that wins now. */
export function withPresentItems(
  config: SshConfig,
  alias: string,
  entry: NewConfigEntry,
  options: EditOptions,
): NewConfigEntry {
  const meaning = meaningOf(entry.keyword) ?? '';
  const present = linesFor(config, alias, options).find(
    (line) => line.isCertain && isSameKeyword(line.entry.keyword, entry.keyword),
  );
  if (!present || /^(?:none|any)$/i.test(present.entry.values.join())) return entry;
  if (WORD_LIST.test(meaning)) return { ...entry, values: joined(present.entry.values, entry.values) };
  if (!COMMA_LIST.test(meaning)) return entry;
  const [before, added] = [present.entry.values.join(), entry.values.join()];
  if (before.startsWith('-') !== added.startsWith('-') || (added.startsWith('^') && !before.startsWith('^')))
    throw blockedBy(present, 'changes the default in another way, so the two cannot be joined; set the whole list');
  const itemsOf = (list: string): string[] => list.replace(/^[-+^]/, '').split(',');
  return { ...entry, values: [(/^[-+^]/.exec(before)?.[0] ?? '') + joined(itemsOf(before), itemsOf(added)).join()] };
}

/** An item is there once, and `NAME=new` takes the place of `NAME=old`. */
function joined(before: readonly string[], added: readonly string[]): string[] {
  const nameOf = (item: string): string => item.replace(/^([^=/]*)=.*/s, '$1');
  const items = new Map<string, string>();
  for (const item of before) if (!items.has(nameOf(item))) items.set(nameOf(item), item);
  for (const item of added) items.set(nameOf(item), item);
  return [...items.values()];
}
