// For most keywords the first value wins, so a new line has to go above every line that could set the same.
import type { ConfigEntry, SshConfig } from '../file.js';
import { isSetting, meaningOf } from '../keywords/names.js';
import { isPattern, matches } from './blocks.js';
import { appliesTo, type Candidate, type EditOptions, isInclude, linesFor, linesOf, type ReadLine } from './reading.js';

export function isSameKeyword(left: string, right: string): boolean {
  const meaning = meaningOf(left);
  return isSetting(meaning) ? meaning === meaningOf(right) : left.toLowerCase() === right.toLowerCase();
}

/** The lines that may give a host its value for one of `keywords`. */
export function rivalsOf(
  config: SshConfig,
  alias: string,
  keywords: readonly string[],
  options: EditOptions,
): Candidate[] {
  // A keyword that only some builds know may depend on an IgnoreUnknown in the included file.
  const fearsIncludes = !isPattern(alias) && keywords.some((keyword) => isSetting(meaningOf(keyword)));
  return linesFor(config, alias, options).filter((line) =>
    isInclude(line) ? fearsIncludes : keywords.some((keyword) => competes(line.entry, keyword)),
  );
}

/** A line that may give a value to some of a pattern's hosts, but not to all. */
export interface Exception extends ReadLine {
  /** It is neither an Include that cannot be read, nor under a pattern that merely may overlap. */
  readonly isSure: boolean;
}

/** @param names A pattern, and then its negations. */
export function exceptionsTo(
  config: SshConfig,
  names: readonly [string, ...string[]],
  keyword: string,
  options: EditOptions,
): Exception[] {
  const isWithin = (head: ConfigEntry): boolean =>
    meaningOf(head.keyword) === 'Match'
      ? head.values.some((word) => !/^(?:final|canonical|all)$/i.test(word))
      : head.values.some((name) => !name.startsWith('!') && matches(name, names));
  return [...linesOf(config, options)].flatMap((line) => {
    if (!isInclude(line) && !competes(line.entry, keyword)) return [];
    const narrowing = line.heads.filter((head) => appliesTo(head, names[0]) !== true);
    if (!narrowing.every((head) => isWithin(head) || head.values.some(isPattern))) return [];
    if (isInclude(line)) return { ...line, isSure: false };
    return narrowing.length > 0 ? { ...line, isSure: narrowing.some(isWithin) } : [];
  });
}

/** Of ProxyJump and ProxyCommand, whichever comes first shuts the other out. */
function competes(entry: ConfigEntry, keyword: string): boolean {
  const isProxy = (word: string): boolean => /^proxy(?:jump|command)$/i.test(word);
  return isSameKeyword(entry.keyword, keyword) || (isProxy(entry.keyword) && isProxy(keyword));
}
