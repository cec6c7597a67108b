import { SshwireError } from '@sshwire/wire';
import { refuseSlips } from '@sshwire/wire/support';
import type { ConfigEntry, SshConfig } from '../file.js';
import { commentOf, formatEntry, lineEndOf, type NewConfigEntry, rewrittenLine } from '../format.js';
import { meaningOf } from '../keywords/names.js';
import { entryOf, type KeywordValue } from '../value.js';
import { type Block, isOnlyFor, matches, ownBlocks } from './blocks.js';
import { changed, hostLine, indentationOf, spliced, textOf, withBlockAbove } from './lines.js';
import { blockedBy, type EditOptions, isSameKeyword, linesFor, rivalsOf } from './rivals.js';

export interface SetKeywordOptions extends EditOptions {
  /** For a keyword whose lines add up, such as IdentityFile: keep the host's other lines. */
  readonly append?: boolean;
}

const ADDS_UP = /^(?:identityFile|certificateFile|sendEnv|(?:local|remote|dynamic)Forward|Include)$/;

/**
 * Gives a host a value, and changes no other host. The line goes into the host's own block, or, if another host shares that or
 * an earlier line would win, into a new block above. Where no place would do, it is `unsupported`, with the line that wins. An
 * unknown host or keyword is `invalid-argument`; a value that ssh would refuse, or that would leave its line, is `malformed`.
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
  const entry = entryOf(keyword, value);
  const text = formatEntry(entry);
  const meaning = meaningOf(keyword) ?? '';
  const addsUp = ADDS_UP.test(meaning);
  // A line that is shared with other hosts would still add to this one's list.
  const start =
    addsUp && !options.append ? withoutKeyword(config, alias, keyword, (block) => !isOnlyFor(block, alias)) : config;
  const own = ownBlocks(start, alias).filter((block) => isOnlyFor(block, alias));
  const present = own.flatMap(({ body }) => body.filter((line) => isSameKeyword(line.keyword, keyword)));
  const replaced = addsUp && options.append ? [] : present;
  // Of the lines that add up, only identities have an order that matters.
  const mustBeFirst = !addsUp || (meaning === 'identityFile' && !options.append);
  const rivals = rivalsOf(start, alias, [keyword], options).filter((rival) => !replaced.includes(rival.entry));
  requireEffect(start, alias, entry);

  const removals = replaced.map((line) => [line, commentOf(textOf(start, line))] as const);
  const block = [hostLine(alias), indentationOf(start) + text];
  const rival = mustBeFirst ? rivals[0] : undefined;
  const limit = rival?.entry.line ?? Infinity;
  const [first] = replaced;
  if (first && first.line < limit)
    return changed(start, [
      ...removals,
      [first, [rewrittenLine(textOf(start, first), { ...entry, keyword: first.keyword })]],
    ]);

  // What is removed lies below the new line, so the numbers above still hold.
  const rest = changed(start, removals);
  const home = own.find(
    ({ head, body }) =>
      head.line < limit && (replaced === present || present.every(({ line }) => line <= (body.at(-1)?.line ?? 0))),
  );
  if (home) {
    const above = home.body.filter(({ line }) => line < limit);
    const last = above.findLast((line) => present.includes(line)) ?? above.at(-1);
    return spliced(rest, (last ?? home.head).line, [indentationOf(start, last ?? home.body[0]) + text]);
  }
  const [{ head }] = ownBlocks(start, alias);
  const anchor = rival && rival.entry.line < head.line ? (rival.head ?? rival.entry) : head;
  requireStillIgnored(start, keyword, anchor);
  return withBlockAbove(rest, anchor, block);
}

/**
 * Removes a keyword from each block that names a host. Other hosts of such a block keep it. A wider block, such as `Host *`, may
 * still give the host a value. An unknown host or keyword is `invalid-argument`.
 */
export function removeKeyword(config: SshConfig, alias: string, keyword: string): SshConfig {
  if (!meaningOf(keyword)) formatEntry({ keyword, values: [] });
  return withoutKeyword(config, alias, keyword, () => true);
}

function withoutKeyword(
  config: SshConfig,
  alias: string,
  keyword: string,
  isWanted: (block: Block) => boolean,
): SshConfig {
  const changes = ownBlocks(config, alias)
    .filter(isWanted)
    .flatMap((block) => {
      const isUnwanted = (entry: ConfigEntry | undefined): boolean =>
        entry !== undefined && isSameKeyword(entry.keyword, keyword);
      const others = block.head.values.filter((name) => name !== alias);
      const forOthers = (): string =>
        hostLine(...others, ...(matches(alias, others) ? [`!${alias}`] : [])) + lineEndOf(config);
      return block.body.flatMap((entry, index): [ConfigEntry, string[]][] => {
        if (!isUnwanted(entry)) return [];
        const text = textOf(config, entry);
        if (others.every((name) => name.startsWith('!'))) return [[entry, commentOf(text)]];
        // The line stays in its place, under a head that leaves this host out.
        const [before, after] = [block.body[index - 1], block.body[index + 1]];
        const reopening = after && !isUnwanted(after) ? [hostLine(...block.head.values) + lineEndOf(config)] : [];
        return [[entry, [...(isUnwanted(before) ? [] : [forOthers()]), text, ...reopening]]];
      });
    });
  return changed(config, changes);
}

/** The cases in which even the first line has no effect. */
export function requireEffect(config: SshConfig, alias: string, { keyword, values }: NewConfigEntry): void {
  const meaning = meaningOf(keyword) ?? '';
  const lines = linesFor(config, alias).filter(({ isCertain }) => isCertain);
  if (meaning === 'streamLocalBindMask') {
    const last = config.entries.findLast((entry) => isSameKeyword(entry.keyword, keyword));
    if (alias !== '*')
      throw new SshwireError('unsupported', `ssh applies ${keyword} to every host, whatever its block; set it for *`);
    if (last && lines.find(({ entry }) => entry === last)?.head?.values.join() !== '*')
      throw blockedBy(last, 'wins, as ssh takes the last one in any block');
  }
  if (/Forward$|^tunnel$/.test(meaning)) {
    const clearing = lines.find(({ entry }) => meaningOf(entry.keyword) === 'clearAllForwardings')?.entry;
    if (clearing && /^(?:yes|true)$/i.test(clearing.values.join()) && !/^(?:no|false)$/i.test(values.join()))
      throw blockedBy(clearing, `overrides every ${keyword} of the host; set it to no first`);
  }
  if (/^(?:connectTimeout|serverAliveInterval|forwardX11Timeout)$/.test(meaning) && values.join() === 'none') {
    const later = lines.find(
      ({ entry, head }) =>
        isSameKeyword(entry.keyword, keyword) && entry.raw !== 'none' && head?.values.join() !== alias,
    );
    if (later) throw blockedBy(later.entry, 'overrides "none", which sets nothing; use 0');
  }
}

/** Where ssh does not know a keyword, it stops for every host unless an IgnoreUnknown came first. */
export function requireStillIgnored(config: SshConfig, keyword: string, anchor: ConfigEntry): void {
  const ignoring = config.entries.find((entry) => meaningOf(entry.keyword) === 'ignoreUnknown');
  const rival = config.entries.find((entry) => isSameKeyword(entry.keyword, keyword));
  if (
    meaningOf(keyword) === 'vendor' &&
    ignoring &&
    rival &&
    ignoring.line >= anchor.line &&
    ignoring.line < rival.line
  )
    throw blockedBy(rival, 'wins as the first value, and a line above it would not be covered by IgnoreUnknown');
}
