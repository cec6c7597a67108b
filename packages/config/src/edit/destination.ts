// A renamed host has to connect as it did.
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import type { SshConfig } from '../file.js';
import { formatEntry } from '../format.js';
import { meaningOf } from '../keywords/names.js';
import { explainHostSettings, type SettingLine } from '../print.js';
import { resolveHost } from '../resolve/resolve.js';
import { isOnlyFor, ownBlocks } from './blocks.js';
import { hostLine, indentationOf, spliced, withBlockAtEnd } from './lines.js';
import { withEntry } from './placing.js';
import { blockedBy, type EditOptions, isInclude, linesFor } from './reading.js';

export interface Renaming {
  readonly from: string;
  readonly to: string;
}

/** The config in which the host's name no longer follows from its alias. */
export function withOwnHostName(config: SshConfig, alias: string, options: EditOptions): SshConfig {
  const lines = linesFor(config, alias, options);
  const given = lines.filter(({ entry }) => meaningOf(entry.keyword) === 'hostName');
  const winner = given.find(({ isCertain }) => isCertain);
  const template = winner?.entry.values[0] ?? '%h';
  const usesAlias = (name = ''): boolean => /%h/.test(name.replaceAll('%%', ''));
  const earlier = winner ? lines.slice(0, lines.indexOf(winner)) : lines;
  const blocking = earlier.find((line) =>
    isInclude(line)
      ? options.context && usesAlias(template)
      : given.includes(line) && (usesAlias(template) || usesAlias(line.entry.values[0])),
  );
  if (blocking)
    throw blockedBy(
      blocking,
      'may or may not name the host, so the destination could change; give it a HostName first',
    );
  if (!usesAlias(template)) return config;
  const hostName = template.replace(/%./g, (token) => (token === '%h' ? alias.replaceAll('%', '%%') : token));
  const entry = { keyword: 'HostName', values: [hostName] };
  if (winner) return withEntry(config, alias, entry, options);
  // A HostName in a file that cannot be read should go on winning.
  const unread = lines.findLast(isInclude)?.via;
  const [block] = ownBlocks(config, alias);
  const above = unread && unread.line > block.head.line ? unread : block.head;
  if (isOnlyFor(block, alias) && (above === block.head || block.body.includes(above)))
    return spliced(config, above.line, [indentationOf(config, block.body[0]) + formatEntry(entry)]);
  if (!unread) return withEntry(config, alias, entry, options);
  return withBlockAtEnd(config, [hostLine(alias), indentationOf(config) + formatEntry(entry)]);
}

/** These tokens stand for the alias itself. */
export function requireAliasUnused(config: SshConfig, alias: string, options: EditOptions): void {
  const user = linesFor(config, alias, options).find(
    ({ entry: { keyword, raw } }) =>
      /^(?:proxy(?:command|jump)|user)$/i.test(keyword) && /%[nk]/.test(raw.replaceAll('%%', '')),
  );
  if (user) throw blockedBy(user, 'uses the alias, so the destination could change');
}

/** Resolving shows what no single line does, such as the work of a second pass. */
export function requireSameSettings(
  before: SshConfig,
  after: SshConfig,
  { from, to }: Renaming,
  { context = { localUser: 'user', home: '/', files: {} } }: EditOptions,
): void {
  const settingsOf = (config: SshConfig, host: string): SettingLine[] | SshwireError =>
    attempt(() => explainHostSettings(resolveHost(config, host, { ...context, exec: () => false })));
  const [old, current] = [settingsOf(before, from), settingsOf(after, to)];
  if (old instanceof SshwireError || current instanceof SshwireError) return;
  // By way of %n, the alias may be part of a path.
  const [longer, shorter] = from.length > to.length ? [from, to] : [to, from];
  const comparable = ({ keyword, value }: SettingLine): string =>
    /^(?:hostname|user)$/.test(keyword) ? value : value.replaceAll(longer, '').replaceAll(shorter, '');
  const isSame = (left: SettingLine, right: SettingLine): boolean =>
    left.keyword === right.keyword && comparable(left) === comparable(right);
  const differing =
    old.find((line) => !current.some((other) => isSame(line, other))) ??
    current.find((line) => !old.some((other) => isSame(other, line)));
  if (!differing) return;
  const reason = `names a host that would get another ${differing.keyword} under its new name; give it its own first`;
  throw blockedBy({ entry: ownBlocks(before, from)[0].head }, reason);
}
