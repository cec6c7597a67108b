import { refuseSlips } from '@sshwire/wire/support';
import type { ConfigEntry, SshConfig } from '../file.js';
import { commentOf, formatEntry, lineEndOf, type NewConfigEntry } from '../format.js';
import { meaningOf } from '../keywords/names.js';
import type { KeywordValue } from '../value.js';
import { isOnlyFor, matches, names, ownBlocks, type Section, sectionsOf } from './blocks.js';
import { requireEffect } from './effect.js';
import { guarded } from './guard.js';
import { changed, hostLine, markedLines, textOf } from './lines.js';
import { laterStep } from './numbering.js';
import { type SetKeywordOptions, withEntry } from './placing.js';
import { isSameKeyword } from './rivals.js';
import { addsUp, entriesOf, withPresentItems } from './values.js';

/**
 * Gives a host a value, and changes no other host. The line goes into the host's own block, or into a new one if another host
 * shares that, a tool has marked it, or an earlier line would win. A pattern's value goes below those of its hosts. Where no place
 * would do, it is `unsupported`, with the line in the way. An unknown host or keyword is `invalid-argument`; a value that ssh would
 * refuse, or that would leave its line, is `malformed`.
 */
export function setKeyword(
  config: SshConfig,
  alias: string,
  keyword: string,
  value: KeywordValue,
  options: SetKeywordOptions = {},
): SshConfig {
  refuseSlips(options, {
    names: ['append', 'context'],
    otherWords: [{ words: /^(?:add|push|keep|multi(?:ple)?)$/, use: 'append' }],
  });
  ownBlocks(config, alias);
  return guarded(config, withEntries(config, alias, entriesOf(keyword, value, options), options), options);
}

/** @param entries The lines of one keyword. */
export function withEntries(
  config: SshConfig,
  alias: string,
  entries: readonly NewConfigEntry[],
  options: SetKeywordOptions,
): SshConfig {
  return entries.reduce((result, entry, index) => {
    const append = Boolean(options.append) || index > 0;
    const marked = markedLines(result);
    // A line that is shared with other hosts would still add to this one's list.
    const start =
      addsUp(entry.keyword) && !append
        ? withoutLines(
            result,
            alias,
            ({ keyword, line }, section) =>
              isSameKeyword(keyword, entry.keyword) && !isOnlyFor(section, alias) && !marked.has(line),
          )
        : result;
    return laterStep(config, start, () => {
      requireEffect(start, alias, entry, options);
      const whole = append ? withPresentItems(start, alias, entry, options) : entry;
      return withEntry(start, alias, whole, { ...options, append });
    });
  }, config);
}

/**
 * Removes a keyword, even a misspelt one, from each block that names a host; for `*`, also from the top of the file. Other hosts of
 * such a block keep it. A wider block may still give the host a value. An unknown host or keyword is `invalid-argument`.
 */
export function removeKeyword(config: SshConfig, alias: string, keyword: string): SshConfig {
  const isUnwanted = (entry: ConfigEntry): boolean => isSameKeyword(entry.keyword, keyword);
  if (!sectionsFor(config, alias).some(({ body }) => body.some(isUnwanted))) {
    if (!meaningOf(keyword)) formatEntry({ keyword, values: [] });
    ownBlocks(config, alias);
  }
  return withoutLines(config, alias, isUnwanted);
}

function sectionsFor(config: SshConfig, alias: string): Section[] {
  return sectionsOf(config).filter((section) => names(section.head, alias) || isOnlyFor(section, alias));
}

function withoutLines(
  config: SshConfig,
  alias: string,
  isUnwanted: (entry: ConfigEntry, section: Section) => boolean,
): SshConfig {
  const changes = sectionsFor(config, alias).flatMap((section) => {
    const goes = (entry: ConfigEntry | undefined): boolean => entry !== undefined && isUnwanted(entry, section);
    const hosts = section.head && names(section.head, alias) ? section.head.values : [];
    const others = hosts.filter((name) => name !== alias);
    const forOthers = (): string =>
      hostLine(...others, ...(matches(alias, others) ? [`!${alias}`] : [])) + lineEndOf(config);
    return section.body.flatMap((entry, index): [ConfigEntry, string[]][] => {
      if (!goes(entry)) return [];
      const text = textOf(config, entry);
      // A keyword that ssh does not know does nothing for the other hosts either.
      if (others.every((name) => name.startsWith('!')) || !meaningOf(entry.keyword)) return [[entry, commentOf(text)]];
      // The line stays in its place, under a head that leaves this host out.
      const [before, after] = [section.body[index - 1], section.body[index + 1]];
      const reopening = after && !goes(after) ? [hostLine(...hosts) + lineEndOf(config)] : [];
      return [[entry, [...(goes(before) ? [] : [forOthers()]), text, ...reopening]]];
    });
  });
  return changed(config, changes);
}
