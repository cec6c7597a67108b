// For most keywords the first value wins, so a new line has to go above every line that could set the same.
import { lowerCaseHost } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { parseCriteria } from '../criteria.js';
import type { ConfigEntry, SshConfig } from '../file.js';
import { isSetting, meaningOf } from '../keywords/names.js';
import { includedBy } from '../list.js';
import { type ResolveContext, requireContext } from '../resolve/context.js';
import { isForAll, isPattern, matches, sectionsOf } from './blocks.js';

export interface EditOptions {
  /** Lets an edit look into included files. Without it, any Include that applies may set anything, so a value goes above it. */
  readonly context?: ResolveContext | undefined;
}

/** A line that may apply to a host. */
export interface Candidate {
  readonly entry: ConfigEntry;
  /** Nothing above the first block. */
  readonly head: ConfigEntry | undefined;
  /** No Match has a say in it. */
  readonly isCertain: boolean;
}

/** For a pattern, these are the lines that apply to all its hosts: a narrower block is meant to win over it. */
export function linesFor(config: SshConfig, alias: string): Candidate[] {
  return sectionsOf(config).flatMap(({ head, body }) => {
    const applies = head ? appliesTo(head, alias) : true;
    return applies === false ? [] : body.map((entry) => ({ entry, head, isCertain: applies === true }));
  });
}

function appliesTo(head: ConfigEntry, alias: string): boolean | 'perhaps' {
  if (meaningOf(head.keyword) === 'Host') return matches(alias, head.values);
  if (isForAll(head) || isPattern(alias)) return isForAll(head);
  const isRuledOut = parseCriteria(head.values).some(({ name, isNegated, value }) =>
    name === 'originalhost'
      ? matches(lowerCaseHost(alias), lowerCaseHost(value).split(',')) === isNegated
      : // The second pass comes too late to win.
        (name === 'final' || name === 'canonical') && !isNegated,
  );
  return isRuledOut ? false : 'perhaps';
}

export function isSameKeyword(left: string, right: string): boolean {
  const meaning = meaningOf(left);
  return isSetting(meaning) ? meaning === meaningOf(right) : left.toLowerCase() === right.toLowerCase();
}

/** The lines that may give a host its value for one of `keywords`, by themselves or through what they include. */
export function rivalsOf(
  config: SshConfig,
  alias: string,
  keywords: readonly string[],
  { context }: EditOptions,
): Candidate[] {
  if (context !== undefined) requireContext(context);
  const competes = ({ keyword }: ConfigEntry): boolean =>
    keywords.some((other) => isSameKeyword(keyword, other) || (isProxy(keyword) && isProxy(other)));
  // A keyword that only some builds know may depend on an IgnoreUnknown further down.
  const fearsIncludes = !isPattern(alias) && keywords.some((keyword) => isSetting(meaningOf(keyword)));
  const maySet = (include: ConfigEntry): boolean => {
    const files = context && attempt(() => includedBy(config, include, context));
    if (!Array.isArray(files)) return fearsIncludes;
    return files.some((file) => {
      const lines = attempt(() => linesFor(file, alias));
      return lines instanceof SshwireError || lines.some(({ entry }) => competes(entry));
    });
  };
  return linesFor(config, alias).filter(({ entry }) =>
    meaningOf(entry.keyword) === 'Include' ? maySet(entry) : competes(entry),
  );
}

/** Whichever of the two comes first shuts the other out. */
function isProxy(keyword: string): boolean {
  return /^proxy(?:jump|command)$/i.test(keyword);
}

/** For an edit that cannot be made. */
export function blockedBy({ keyword, line }: ConfigEntry, reason: string): SshwireError {
  return new SshwireError('unsupported', `this ${keyword} line ${reason}`, { line });
}
