import { requireKnownMembers, requireOptions } from '@sshwire/wire/support';
import type { ConfigEntry, SshConfig } from '../file.js';
import { commentOf, formatEntry } from '../format.js';
import { meaningOf } from '../keywords/names.js';
import { entryOf, type KeywordValue } from '../value.js';
import { blocksOf, isPattern, matches, ownBlocks, requireNewAlias } from './blocks.js';
import { requireEffect, requireStillIgnored, setKeyword } from './keywords.js';
import { changed, hostLine, indentationOf, textOf, withBlockAbove, withBlockAtEnd, withNames } from './lines.js';
import { type EditOptions, rivalsOf } from './rivals.js';

/**
 * Adds a Host block where its values win: above any block that would also match, and above a top-level line or an Include that
 * could set the same. A pattern goes below the hosts that it covers. A host that has a block already is `invalid-argument`.
 * Otherwise it fails as `setKeyword` does.
 */
export function addHost(
  config: SshConfig,
  alias: string,
  settings: Readonly<Record<string, KeywordValue | undefined>> = {},
  options: EditOptions = {},
): SshConfig {
  requireKnownMembers(options, ['context']);
  requireNewAlias(config, alias);
  const entries = Object.entries(requireOptions(settings)).flatMap(([keyword, value]) =>
    value === undefined ? [] : entryOf(keyword, value),
  );
  const indentation = indentationOf(config);
  const block = [hostLine(alias), ...entries.map((entry) => indentation + formatEntry(entry))];
  const keywords = entries.map(({ keyword }) => keyword);
  const [rival] = isPattern(alias) ? [] : rivalsOf(config, alias, keywords, options);
  const anchor = rival && !rival.head ? rival.entry : firstMatchingHead(config, alias);
  if (anchor) for (const keyword of keywords) requireStillIgnored(config, keyword, anchor);
  const added = anchor ? withBlockAbove(config, anchor, block) : withBlockAtEnd(config, block);
  for (const entry of entries) requireEffect(added, alias, entry);
  if (!isPattern(alias)) return added;
  // Below its hosts, a pattern may also be below a wider one.
  return entries.reduce((result, { keyword, values }) => setKeyword(result, alias, keyword, values, options), added);
}

function firstMatchingHead(config: SshConfig, alias: string): ConfigEntry | undefined {
  const heads = blocksOf(config).map(({ head }) => head);
  // A pattern gives defaults, so it goes after the hosts that it covers.
  const covered = heads.findLastIndex(
    ({ keyword, values }) =>
      meaningOf(keyword) === 'Host' &&
      values.some((name) => name !== '*' && !name.startsWith('!') && matches(name, [alias])),
  );
  return heads
    .slice(covered + 1)
    .find(({ keyword, values }) => meaningOf(keyword) === 'Match' || matches(alias, values));
}

/** Takes an alias off each Host line that names it. A block that is left with no name goes, but its comments stay. */
export function removeHost(config: SshConfig, alias: string): SshConfig {
  const changes = new Map<ConfigEntry, string[]>();
  for (const { head, body } of ownBlocks(config, alias)) {
    const others = head.values.filter((name) => name !== alias);
    if (others.length > 0)
      changes.set(head, [
        withNames(textOf(config, head), head, others, (text) =>
          text
            .split(/(?<=[ \t])(?![ \t])/)
            .filter((word) => word.trim() !== alias)
            .join('')
            .trimEnd(),
        ),
      ]);
    else for (const entry of [head, ...body]) changes.set(entry, commentOf(textOf(config, entry)));
  }
  return changed(config, changes);
}
