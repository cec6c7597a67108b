import { requireKnownMembers, requireOptions } from '@sshwire/wire/support';
import type { ConfigEntry, SshConfig } from '../file.js';
import { commentOf, formatEntry } from '../format.js';
import { meaningOf } from '../keywords/names.js';
import type { KeywordValue } from '../value.js';
import { blocksOf, isPattern, matches, ownBlocks, requireNewAlias } from './blocks.js';
import { requireEffect } from './effect.js';
import { guarded } from './guard.js';
import { withEntries } from './keywords.js';
import { changed, hostLine, indentationOf, textOf, withBlockAbove, withBlockAtEnd, withNames } from './lines.js';
import { laterStep } from './numbering.js';
import type { EditOptions } from './reading.js';
import { rivalsOf } from './rivals.js';
import { entriesOf } from './values.js';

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
  const groups = Object.entries(requireOptions(settings)).flatMap(([keyword, value]) =>
    value === undefined ? [] : [entriesOf(keyword, value, options)],
  );
  const entries = groups.flat();
  const indentation = indentationOf(config);
  const block = [hostLine(alias), ...entries.map((entry) => indentation + formatEntry(entry))];
  const keywords = entries.map(({ keyword }) => keyword);
  const [rival] = isPattern(alias) ? [] : rivalsOf(config, alias, keywords, options);
  const head = firstMatchingHead(config, alias);
  const anchor = rival && rival.via.line < (head?.line ?? Infinity) ? rival.via : head;
  const added = anchor ? withBlockAbove(config, anchor, block) : withBlockAtEnd(config, block);
  const placed = groups.reduce(
    (result, group) =>
      laterStep(config, result, () => {
        for (const entry of group) requireEffect(result, alias, entry, options);
        // One place may not suit all of a pattern's values, and SendEnv may have to go below what undoes it.
        const mayMove = isPattern(alias) || group.some(({ keyword }) => meaningOf(keyword) === 'sendEnv');
        return mayMove ? withEntries(result, alias, group, options) : result;
      }),
    added,
  );
  return guarded(config, placed, options);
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
