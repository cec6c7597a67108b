// Each edit gives a new config, in which all other lines are byte for byte as they were.
import { matchPatternList } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { attempt, quoteName, refuseSlips, requireOptions } from '@sshwire/wire/support';
import { type ConfigEntry, parseSshConfig, requireParsed, type SshConfig } from './file.js';
import { commentOf, formatEntry, lineEndOf, rewrittenLine } from './format.js';
import { isSetting, keywordMeantBy, meaningOf, spellingOf } from './keywords/names.js';
import { splitLine } from './syntax.js';

/** One word, or the words of a line, such as a forward's two ends. For a command it is the rest of the line. */
export type KeywordValue = string | number | boolean | readonly string[];

interface Block {
  readonly head: ConfigEntry;
  readonly body: ConfigEntry[];
}

const USUAL_INDENTATION = '  ';

/**
 * Adds a Host block. As the first value wins, it goes before any block that would also match, and a pattern after
 * the hosts that it covers. A host that has a block already
 * is `invalid-argument`. Otherwise it fails as `setKeyword` does.
 */
export function addHost(
  config: SshConfig,
  alias: string,
  settings: Readonly<Record<string, KeywordValue | undefined>> = {},
): SshConfig {
  const blocks = blocksOf(config);
  if (blocks.some(({ head }) => names(head, alias)))
    throw new SshwireError('invalid-argument', `the host ${quoteName(alias)} exists already`);
  const indentation = indentationOf(config, blocks.find(({ body }) => body.length > 0)?.body[0]);
  const body = Object.entries(requireOptions(settings)).flatMap(([keyword, value]) =>
    value === undefined ? [] : indentation + formatEntry(entryOf(keyword, value)),
  );
  const added = [formatEntry({ keyword: 'Host', values: [requireAlias(alias)] }), ...body];
  // A pattern gives defaults, so it goes after the hosts that it covers.
  const covered = blocks.findLastIndex(
    ({ head }) =>
      meaningOf(head.keyword) === 'Host' &&
      head.values.some((name) => name !== '*' && matchPatternList(name, [alias]) === 'match'),
  );
  const rival = blocks
    .slice(covered + 1)
    .find(({ head }) => meaningOf(head.keyword) === 'Match' || matchPatternList(alias, head.values) === 'match');
  if (rival) return spliced(config, startOf(config, rival), [...added, '']);
  const end = config.lines.length - Number(config.lines.at(-1)?.text === '');
  return spliced(config, end, [...(config.lines[end - 1]?.text.trim() ? [''] : []), ...added]);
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

/** Gives a host another alias. It fails as `addHost` and `setKeyword` do. */
export function renameHost(config: SshConfig, alias: string, newAlias: string): SshConfig {
  if (blocksOf(config).some(({ head }) => names(head, newAlias)))
    throw new SshwireError('invalid-argument', `the host ${quoteName(newAlias)} exists already`);
  const renamed = ownBlocks(config, alias).map(({ head }) => {
    const values = head.values.map((name) => (name === alias ? requireAlias(newAlias) : name));
    return [
      head,
      [
        withNames(textOf(config, head), head, values, (text) =>
          text
            .split(/([ \t]+)/)
            .map((word) => (word === alias ? newAlias : word))
            .join(''),
        ),
      ],
    ] as const;
  });
  return changed(config, new Map(renamed));
}

/**
 * Sets a keyword in the first block that names a host, which other hosts on that line share. It replaces that keyword's lines
 * there, or with `append` adds one. An unknown host or keyword is `invalid-argument`; a value that ssh would refuse, or that
 * would leave its line, is `malformed`.
 */
export function setKeyword(
  config: SshConfig,
  alias: string,
  keyword: string,
  value: KeywordValue,
  options: { readonly append?: boolean } = {},
): SshConfig {
  refuseSlips(options, {
    names: ['append'],
    otherWords: [{ words: /^(?:add|push|keep|multi(?:ple)?)$/, use: 'append' }],
  });
  const { append = false } = options;
  const [{ head, body }] = ownBlocks(config, alias);
  const entry = entryOf(keyword, value);
  const present = body.filter((line) => isSameKeyword(line.keyword, keyword));
  const [first, ...others] = append ? [] : present;
  if (!first) {
    const last = present.at(-1) ?? body.at(-1);
    return spliced(config, (last ?? head).line, [indentationOf(config, last) + formatEntry(entry)]);
  }
  const line = rewrittenLine(textOf(config, first), { ...entry, keyword: first.keyword });
  return changed(
    config,
    new Map<ConfigEntry, readonly string[]>([
      [first, [line]],
      ...others.map((other) => [other, commentOf(textOf(config, other))] as const),
    ]),
  );
}

/** Removes a keyword from each block that names a host. An unknown host or keyword is `invalid-argument`. */
export function removeKeyword(config: SshConfig, alias: string, keyword: string): SshConfig {
  if (!meaningOf(keyword)) formatEntry({ keyword, values: [] });
  const unwanted = ownBlocks(config, alias).flatMap(({ body }) =>
    body.filter((entry) => isSameKeyword(entry.keyword, keyword)),
  );
  return changed(config, new Map(unwanted.map((entry) => [entry, commentOf(textOf(config, entry))])));
}

export function entryOf(keyword: string, value: KeywordValue): { keyword: string; values: readonly string[] } {
  if (/^(?:host|match)$/i.test(keyword))
    throw new SshwireError('invalid-argument', `${keyword} would start another block`);
  if (typeof value === 'number' && !Number.isFinite(value))
    throw new SshwireError('invalid-argument', `the value of ${keyword} is ${value}`);
  const words =
    typeof value === 'boolean'
      ? [value ? 'yes' : 'no']
      : typeof value === 'object'
        ? value
        : [typeof value === 'number' ? String(value) : value];
  return { keyword: spellingOf(keyword), values: words };
}

/** A Host line with other names. `change` keeps the spacing, but cannot be trusted with quotes, so its result is checked. */
function withNames(
  text: string,
  { keyword }: ConfigEntry,
  values: readonly string[],
  change: (names: string) => string,
): string {
  const { start = 0, end = 0 } = splitLine(text) ?? {};
  const line = text.slice(0, start) + change(text.slice(start, end)) + text.slice(end);
  const plain = rewrittenLine(text, { keyword, values });
  const words = attempt(() => splitLine(line));
  return !(words instanceof SshwireError) && words?.values.join('\n') === values.join('\n') ? line : plain;
}

function isSameKeyword(left: string, right: string): boolean {
  const meaning = meaningOf(left);
  return isSetting(meaning) ? meaning === meaningOf(right) : left.toLowerCase() === right.toLowerCase();
}

function requireAlias(alias: string): string {
  if (typeof alias === 'string' && /^[^\s!]\S*$/.test(alias)) return alias;
  throw new SshwireError('invalid-argument', 'expected one name or pattern for the host');
}

function blocksOf(config: SshConfig): Block[] {
  // A Host line that cannot be read would make the block before it seem longer than it is.
  const unread = requireParsed(config).problems.find(({ line }) => {
    const word = /^\W*(\w*)/.exec(config.lines[line - 1]?.text ?? '')?.[1] ?? '';
    return /^(?:host|match)$/i.test(meaningOf(word) ?? keywordMeantBy(word) ?? '');
  });
  if (unread) throw new SshwireError(unread.code, unread.message, unread);
  const blocks: Block[] = [];
  for (const [index, { text, entry = faultyEntry(text, index + 1) }] of config.lines.entries()) {
    if (!entry) continue;
    if (/^(?:host|match)$/i.test(entry.keyword)) blocks.push({ head: entry, body: [] });
    else blocks.at(-1)?.body.push(entry);
  }
  return blocks;
}

/** A line with a bad value belongs to its block too, so that an edit can mend or remove it. */
function faultyEntry(text: string, line: number): ConfigEntry | undefined {
  const keyword = /^[ \t]*(\w+)/.exec(text)?.[1];
  return keyword === undefined ? undefined : { keyword, values: [], raw: '', line };
}

function names(head: ConfigEntry, alias: string): boolean {
  return meaningOf(head.keyword) === 'Host' && head.values.includes(alias);
}

function ownBlocks(config: SshConfig, alias: string): [Block, ...Block[]] {
  const [first, ...others] = blocksOf(config).filter(({ head }) => names(head, alias));
  if (!first) throw new SshwireError('invalid-argument', `no Host line names ${quoteName(alias)}`);
  return [first, ...others];
}

/** The comments right above a block belong to it. */
function startOf({ lines }: SshConfig, { head }: Block): number {
  let index = head.line - 1;
  while (lines[index - 1]?.text.startsWith('#')) index--;
  return index;
}

function textOf({ lines }: SshConfig, { line }: ConfigEntry): string {
  return lines[line - 1]?.text ?? '';
}

function indentationOf(config: SshConfig, entry: ConfigEntry | undefined): string {
  return entry ? (/^[ \t]*/.exec(textOf(config, entry))?.[0] ?? '') : USUAL_INDENTATION;
}

function spliced(config: SshConfig, index: number, added: readonly string[]): SshConfig {
  const lines = config.lines
    .map(({ text }) => text)
    .toSpliced(index, 0, ...added.map((text) => text + lineEndOf(config)));
  return parseSshConfig(lines.join('\n') + (index === config.lines.length ? '\n' : ''), config.file);
}

function changed(config: SshConfig, changes: ReadonlyMap<ConfigEntry, readonly string[]>): SshConfig {
  const byLine = new Map([...changes].map(([{ line }, texts]) => [line, texts]));
  return parseSshConfig(
    config.lines.flatMap(({ text }, index) => byLine.get(index + 1) ?? text).join('\n'),
    config.file,
  );
}
