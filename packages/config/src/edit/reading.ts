// The lines of a config in the order in which ssh reads them, with those of included files in place of each Include.
import { lowerCaseHost } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { parseCriteria } from '../criteria.js';
import type { ConfigEntry, SshConfig } from '../file.js';
import { meaningOf } from '../keywords/names.js';
import { type ResolveContext, requireContext } from '../resolve/context.js';
import { Includes } from '../resolve/include.js';
import { isForAll, isHead, isPattern, matches } from './blocks.js';

export interface EditOptions {
  /**
   * Lets an edit look into included files, and refuse a result on which ssh would stop. Without it, any Include that applies may
   * set anything, so a host's value goes above it.
   */
  readonly context?: ResolveContext | undefined;
}

export interface ReadLine {
  readonly entry: ConfigEntry;
  /** The heads that must all apply: that of its block, after those around each Include on the way to it. */
  readonly heads: readonly ConfigEntry[];
  /** In the edited file: the line itself, or the Include that leads to it. */
  readonly via: ConfigEntry;
  /** Only for a line of another file. */
  readonly file: string | undefined;
}

/** A line that may apply to a host. */
export interface Candidate extends ReadLine {
  /** No Match has a say in it. */
  readonly isCertain: boolean;
}

/** Heads are left out. An Include is among them only if what it brings in is not known. */
export function* linesOf(config: SshConfig, { context }: EditOptions): Generator<ReadLine> {
  if (context !== undefined) requireContext(context);
  const includes = context?.files && new Includes(context);
  function* read({ entries, file }: SshConfig, depth: number, outer?: ReadLine): Generator<ReadLine> {
    let heads = outer?.heads ?? [];
    for (const entry of entries) {
      if (isHead(entry)) {
        heads = [...(outer?.heads ?? []), entry];
        continue;
      }
      const line = { entry, heads, via: outer?.via ?? entry, file: outer && file };
      const files =
        includes && isInclude(line) && !/%|\$\{/.test(entry.values.join())
          ? attempt(() => entry.values.flatMap((path) => includes.find(path, depth)))
          : undefined;
      if (Array.isArray(files)) for (const included of files) yield* read(included, depth + 1, line);
      else yield line;
    }
  }
  yield* read(config, 0);
}

/** For a pattern, these are the lines that apply to all its hosts: a narrower block is meant to win over it. */
export function linesFor(config: SshConfig, alias: string, options: EditOptions): Candidate[] {
  const candidates: Candidate[] = [];
  let heads: readonly ConfigEntry[] = [];
  let verdicts: (boolean | 'perhaps')[] = [];
  for (const line of linesOf(config, options)) {
    if (line.heads !== heads) [heads, verdicts] = [line.heads, line.heads.map((head) => appliesTo(head, alias))];
    if (!verdicts.includes(false)) candidates.push({ ...line, isCertain: !verdicts.includes('perhaps') });
  }
  return candidates;
}

export function appliesTo(head: ConfigEntry, alias: string): boolean | 'perhaps' {
  if (meaningOf(head.keyword) === 'Host') return matches(alias, head.values);
  if (isForAll(head) || isPattern(alias)) return isForAll(head);
  const isRuledOut = parseCriteria(head.values).some(
    ({ name, isNegated, value }) =>
      name === 'originalhost' && matches(lowerCaseHost(alias), lowerCaseHost(value).split(',')) === isNegated,
  );
  // The second pass comes too late to win.
  return isRuledOut || isForSecondPass(head) ? false : 'perhaps';
}

export function isForSecondPass({ keyword, values }: ConfigEntry): boolean {
  return (
    meaningOf(keyword) === 'Match' &&
    parseCriteria(values).some(({ name, isNegated }) => (name === 'final' || name === 'canonical') && !isNegated)
  );
}

export function isInclude({ entry }: ReadLine): boolean {
  return meaningOf(entry.keyword) === 'Include';
}

/** For an edit that cannot be made. */
export function blockedBy(
  { entry, file }: { readonly entry: ConfigEntry; readonly file?: string | undefined },
  reason: string,
): SshwireError {
  const message = `${file ? `${file}: ` : ''}this ${entry.keyword} line ${reason}`;
  return new SshwireError('unsupported', message, { line: entry.line });
}
