import { lowerCaseHost } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { quoteName, requireKnownMembers } from '@sshwire/wire/support';
import type { ConfigEntry, SshConfig } from '../file.js';
import { rewrittenLine } from '../format.js';
import { meaningOf } from '../keywords/names.js';
import { listConfigFiles } from '../list.js';
import { isHead, isPattern, matches, ownBlocks, requireNewAlias } from './blocks.js';
import { setKeyword } from './keywords.js';
import { changed, indentationOf, spliced, textOf, withNames } from './lines.js';
import { blockedBy, type EditOptions, linesFor } from './rivals.js';

interface Renaming {
  readonly from: string;
  readonly to: string;
}

/**
 * Gives a host another alias, which connects as the old one did. To that end it adds a HostName where the alias was the name, adds
 * the new alias to patterns that would treat it differently, and renames the host where others jump through it. A line that it
 * cannot adapt is `unsupported`; with a `context`, so is one in an included file. Otherwise it fails as `addHost` does.
 */
export function renameHost(config: SshConfig, alias: string, newAlias: string, options: EditOptions = {}): SshConfig {
  requireKnownMembers(options, ['context']);
  requireNewAlias(config, newAlias);
  const own = ownBlocks(config, alias).map(({ head }) => head);
  const renaming = { from: alias, to: newAlias };
  if (isPattern(alias) || isPattern(newAlias))
    return changed(
      config,
      own.map((head) => [head, [hostLineWith(config, head, renamed(head.values, renaming), renaming)]]),
    );
  requireAliasUnused(config, alias);
  for (const included of options.context ? listConfigFiles(config, options.context).slice(1) : [])
    requireUnaffected(included, renaming);
  const pinned = withOwnHostName(config, alias, options);
  return changed(pinned, changesIn(pinned, renaming));
}

/** The config in which the host's name no longer follows from its alias. */
function withOwnHostName(config: SshConfig, alias: string, options: EditOptions): SshConfig {
  const given = linesFor(config, alias).filter(({ entry }) => meaningOf(entry.keyword) === 'hostName');
  const unsure = given
    .slice(0, given.findIndex(({ isCertain }) => isCertain) + 1 || undefined)
    .filter(({ isCertain }) => !isCertain);
  const template = given.find(({ isCertain }) => isCertain)?.entry.values[0] ?? '%h';
  const usesAlias = (name: string | undefined): boolean => /%h/.test(name?.replaceAll('%%', '') ?? '');
  const [blocking] = unsure.filter(({ entry }) => usesAlias(template) || usesAlias(entry.values[0]));
  if (blocking)
    throw blockedBy(
      blocking.entry,
      'may or may not apply, so the destination could change; give the host a HostName first',
    );
  if (!usesAlias(template)) return config;
  const hostName = template.replace(/%./g, (token) => (token === '%h' ? alias.replaceAll('%', '%%') : token));
  const [{ head, body }] = ownBlocks(config, alias);
  // With no other HostName in the file, an included one should go on winning.
  if (given.length === 0 && head.values.length === 1)
    return spliced(config, head.line, [`${indentationOf(config, body[0])}HostName ${hostName}`]);
  return setKeyword(config, alias, 'HostName', hostName, options);
}

function changesIn(config: SshConfig, renaming: Renaming): [ConfigEntry, string[]][] {
  const named = linesFor(config, renaming.from).find(
    ({ entry, isCertain }) => isCertain && meaningOf(entry.keyword) === 'hostName',
  );
  return config.entries.flatMap((entry): [ConfigEntry, string[]][] => {
    const text = adaptedLine(config, entry, renaming, entry.line < (named?.entry.line ?? Infinity));
    return text === textOf(config, entry) ? [] : [[entry, [text]]];
  });
}

/** @param isUnnamed No HostName has been read yet, so `Match host` still tests the alias. */
function adaptedLine(config: SshConfig, entry: ConfigEntry, renaming: Renaming, isUnnamed: boolean): string {
  const text = textOf(config, entry);
  const meaning = meaningOf(entry.keyword);
  if (meaning === 'proxyJump' || meaning === 'proxyCommand')
    return text.replace(entry.raw, () => adaptedProxy(entry, renaming));
  if (!isHead(entry)) return text;
  const values =
    meaning === 'Host'
      ? matchingAlike(entry, entry.values, renamed(entry.values, renaming), renaming)
      : adaptedCriteria(entry, renaming, isUnnamed);
  if (values.join('\n') === entry.values.join('\n')) return text;
  return meaning === 'Host' ? hostLineWith(config, entry, values, renaming) : rewrittenLine(text, { ...entry, values });
}

function adaptedCriteria(entry: ConfigEntry, { from, to }: Renaming, isUnnamed: boolean): string[] {
  const lower = { from: lowerCaseHost(from), to: lowerCaseHost(to) };
  const testsAlias = (word = ''): boolean => /^!?originalhost$/i.test(word) || (isUnnamed && /^!?host$/i.test(word));
  const adapted = (list: string): string => {
    const patterns = lowerCaseHost(list).split(',');
    const added = matchingAlike(entry, patterns, patterns, lower).slice(patterns.length);
    return [list, ...added].join();
  };
  return entry.values.map((word, index) => {
    const [, name, list] = /^([^=]*)=(.*)$/.exec(word) ?? [];
    if (list !== undefined && testsAlias(name)) return `${name}=${adapted(list)}`;
    return testsAlias(entry.values[index - 1]) ? adapted(word) : word;
  });
}

/** `after`, with one more pattern if it would otherwise treat the new name unlike `before` treated the old. */
function matchingAlike(
  entry: ConfigEntry,
  before: readonly string[],
  after: readonly string[],
  { from, to }: Renaming,
): readonly string[] {
  const applied = matches(from, before);
  if (matches(to, after) === applied) return after;
  const extended = [...after, applied ? to : `!${to}`];
  if (matches(to, extended) === applied) return extended;
  throw blockedBy(entry, `shuts out ${quoteName(to)}, which would lose its settings`);
}

function renamed(names: readonly string[], { from, to }: Renaming): string[] {
  return names.map((name) => (name === from ? to : name === `!${from}` ? `!${to}` : name));
}

function hostLineWith(config: SshConfig, head: ConfigEntry, values: readonly string[], renaming: Renaming): string {
  return withNames(textOf(config, head), head, values, (text) =>
    [renamed(text.split(/([ \t]+)/), renaming).join(''), ...values.slice(head.values.length)].join(' '),
  );
}

function adaptedProxy(entry: ConfigEntry, { from, to }: Renaming): string {
  const literal = from.replace(/[^\w-]/g, '\\$&');
  if (meaningOf(entry.keyword) === 'proxyJump')
    return entry.raw.replace(/^[^#]*/, (hops) =>
      hops.replace(new RegExp(`(?<=^|[,@[]|//)${literal}(?=$|[\\s,:\\]/])`, 'g'), () => to),
    );
  if (!/^(?:exec )?\S*\bssh(?:\.exe)? /.test(entry.raw)) return entry.raw;
  const asWord = new RegExp(`(?<=[\\s@])${literal}(?!\\S)`, 'g');
  const count = entry.raw.match(asWord)?.length ?? 0;
  // With -W there is no remote command, in which the name could mean something else.
  if (count === 0 || (count === 1 && /\s-\w*W/.test(entry.raw)) || /^\S+ \S+ nc %h %p$/.test(entry.raw))
    return entry.raw.replace(asWord, () => to);
  throw blockedBy(entry, `may run ssh to ${quoteName(from)}; change it first`);
}

/** These tokens stand for the alias itself. */
function requireAliasUnused(config: SshConfig, alias: string): void {
  const user = linesFor(config, alias).find(
    ({ entry: { keyword, raw } }) =>
      /^(?:proxy(?:command|jump)|user)$/i.test(keyword) && /%[nk]/.test(raw.replaceAll('%%', '')),
  );
  if (user) throw blockedBy(user.entry, 'uses the alias, so the destination could change');
}

function requireUnaffected(included: SshConfig, renaming: Renaming): void {
  const [[entry] = []] = changesIn(included, renaming);
  if (!entry) return;
  const reason = `${included.file}: this line treats ${quoteName(renaming.from)} specially; change it first`;
  throw new SshwireError('unsupported', reason, { line: entry.line });
}
