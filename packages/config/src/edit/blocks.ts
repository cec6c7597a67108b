import { matchPatternList } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';
import { type ConfigEntry, requireParsed, type SshConfig } from '../file.js';
import { keywordMeantBy, meaningOf } from '../keywords/names.js';

/** A Host or Match line, and the lines below it. */
export interface Block {
  readonly head: ConfigEntry;
  readonly body: ConfigEntry[];
}

/** A block, or with no head the lines above the first one. */
export type Section = Block | { readonly head?: undefined; readonly body: ConfigEntry[] };

export function sectionsOf(config: SshConfig): Section[] {
  // A Host line that cannot be read would make the block before it seem longer than it is.
  const unread = requireParsed(config).problems.find(({ line }) => {
    const { text = '', entry } = config.lines[line - 1] ?? {};
    const word = /^\W*(\w*)/.exec(text)?.[1] ?? '';
    const isOnlyMarked = text.startsWith('\ufeff') && entry !== undefined;
    return !isOnlyMarked && /^(?:host|match)$/i.test(meaningOf(word) ?? keywordMeantBy(word) ?? '');
  });
  if (unread) throw new SshwireError(unread.code, unread.message, unread);
  const sections: Section[] = [{ body: [] }];
  for (const [index, { text, entry = faultyEntry(text, index + 1) }] of config.lines.entries()) {
    if (!entry) continue;
    if (isHead(entry)) sections.push({ head: entry, body: [] });
    else sections.at(-1)?.body.push(entry);
  }
  return sections;
}

export function blocksOf(config: SshConfig): Block[] {
  return sectionsOf(config).filter((section) => section.head !== undefined);
}

/** A line with a bad value belongs to its block too, so that an edit can mend or remove it. */
function faultyEntry(text: string, line: number): ConfigEntry | undefined {
  const keyword = /^[ \t]*(\w+)/.exec(text)?.[1];
  return keyword === undefined ? undefined : { keyword, values: [], raw: '', line };
}

export function isHead({ keyword }: ConfigEntry): boolean {
  return /^(?:host|match)$/i.test(keyword);
}

export function names(head: ConfigEntry | undefined, alias: string): boolean {
  return head !== undefined && meaningOf(head.keyword) === 'Host' && head.values.includes(alias);
}

/** Whether a head applies to every host. */
export function isForAll({ keyword, values }: ConfigEntry): boolean {
  return meaningOf(keyword) === 'Host'
    ? values.includes('*') && !values.some((name) => name.startsWith('!'))
    : values.join().toLowerCase() === 'all';
}

/** Whether a block is for this alias and no other host. The top of the file and `Match all` are for `*`. */
export function isOnlyFor({ head }: Pick<Section, 'head'>, alias: string): boolean {
  if (!head || meaningOf(head.keyword) === 'Match') return alias === '*' && (!head || isForAll(head));
  return (
    names(head, alias) &&
    matches(alias, head.values) &&
    head.values.every((name) => name === alias || name.startsWith('!'))
  );
}

export function matches(name: string, patterns: readonly string[]): boolean {
  return matchPatternList(name, patterns) === 'match';
}

export function isPattern(alias: string): boolean {
  return /[*?]/.test(alias);
}

export function ownBlocks(config: SshConfig, alias: string): [Block, ...Block[]] {
  const [first, ...others] = blocksOf(config).filter(({ head }) => names(head, alias));
  if (!first) throw new SshwireError('invalid-argument', `no Host line names ${quoteName(alias)}`);
  return [first, ...others];
}

export function requireNewAlias(config: SshConfig, alias: string): void {
  if (typeof alias !== 'string' || !/^[^\s!]\S*$/.test(alias))
    throw new SshwireError('invalid-argument', 'expected one name or pattern for the host');
  if (/[@,]/.test(alias))
    throw new SshwireError(
      'invalid-argument',
      `${quoteName(alias)} would match no host; ${alias.includes('@') ? 'leave the user out, and set it with User' : 'give one name, without a comma'}`,
    );
  if (blocksOf(config).some(({ head }) => names(head, alias)))
    throw new SshwireError('invalid-argument', `the host ${quoteName(alias)} exists already`);
}
