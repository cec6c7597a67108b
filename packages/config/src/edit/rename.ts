import { lowerCaseHost } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { attempt, quoteName, requireKnownMembers } from '@sshwire/wire/support';
import type { ConfigEntry, SshConfig } from '../file.js';
import { rewrittenLine } from '../format.js';
import { meaningOf } from '../keywords/names.js';
import { listConfigFiles } from '../list.js';
import { parseDestination } from '../resolve/destination.js';
import { isHead, isPattern, matches, ownBlocks, requireNewAlias } from './blocks.js';
import { type Renaming, requireAliasUnused, requireSameSettings, withOwnHostName } from './destination.js';
import { guarded } from './guard.js';
import { withHopRenamed } from './hops.js';
import { changed, textOf, withNames } from './lines.js';
import { laterStep } from './numbering.js';
import { blockedBy, type EditOptions, linesFor } from './reading.js';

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
  // The name may go into a shell command.
  parseDestination(newAlias);
  requireAliasUnused(config, alias, options);
  requireNoCapture(config, renaming);
  for (const included of options.context ? listConfigFiles(config, options.context).slice(1) : [])
    requireUnaffected(included, renaming);
  const pinned = withOwnHostName(config, alias, options);
  const after = laterStep(config, pinned, () => changed(pinned, changesIn(pinned, renaming, options)));
  requireSameSettings(config, after, renaming, options);
  return guarded(config, after, options);
}

function changesIn(config: SshConfig, renaming: Renaming, options: EditOptions): [ConfigEntry, string[]][] {
  const named = linesFor(config, renaming.from, options).find(
    ({ entry, isCertain }) => isCertain && meaningOf(entry.keyword) === 'hostName',
  );
  return config.entries.flatMap((entry): [ConfigEntry, string[]][] => {
    const text = adaptedLine(config, entry, renaming, entry.line < (named?.via.line ?? Infinity));
    return text === textOf(config, entry) ? [] : [[entry, [text]]];
  });
}

/** @param isUnnamed No HostName has been read yet, so `Match host` still tests the alias. */
function adaptedLine(config: SshConfig, entry: ConfigEntry, renaming: Renaming, isUnnamed: boolean): string {
  const text = textOf(config, entry);
  const meaning = meaningOf(entry.keyword);
  if (!isHead(entry)) {
    const raw = withHopRenamed(entry, renaming.from, renaming.to);
    return raw === entry.raw ? text : text.replace(entry.raw, () => raw);
  }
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
  throw blockedBy({ entry }, `shuts out ${quoteName(to)}, which would lose its settings`);
}

function renamed(names: readonly string[], { from, to }: Renaming): string[] {
  return names.map((name) => (name === from ? to : name === `!${from}` ? `!${to}` : name));
}

function hostLineWith(config: SshConfig, head: ConfigEntry, values: readonly string[], renaming: Renaming): string {
  return withNames(textOf(config, head), head, values, (text) =>
    [renamed(text.split(/([ \t]+)/), renaming).join(''), ...values.slice(head.values.length)].join(' '),
  );
}

/** A jump through the new name goes to another machine so far. */
function requireNoCapture({ entries }: SshConfig, { from, to }: Renaming): void {
  const entry = entries.find((each) => withHopRenamed(each, to, from) !== each.raw);
  if (entry) throw blockedBy({ entry }, `goes through another ${quoteName(to)}, and would reach this host instead`);
}

function requireUnaffected(included: SshConfig, renaming: Renaming): void {
  const fault = attempt(() => {
    requireNoCapture(included, renaming);
    const [[entry] = []] = changesIn(included, renaming, {});
    if (entry) throw blockedBy({ entry }, `treats ${quoteName(renaming.from)} specially; change it first`);
  });
  if (fault) throw new SshwireError(fault.code, `${included.file}: ${fault.reason}`, fault);
}
