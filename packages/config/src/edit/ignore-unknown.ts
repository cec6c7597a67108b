// A keyword that ssh does not know stops it for every host, even in another's block, unless an IgnoreUnknown took effect before.
import { type ConfigEntry, isIgnored, type SshConfig } from '../file.js';
import { formatEntry } from '../format.js';
import { meaningOf } from '../keywords/names.js';
import { isForAll } from './blocks.js';
import { spliced, startOf } from './lines.js';
import { blockedBy, type EditOptions, linesOf, type ReadLine } from './reading.js';

/** Of keywords, and of IgnoreUnknown lines: each is compared with each. */
const MAX_COMPARED = 100;

interface Coverage {
  /** One IgnoreUnknown for each different list. */
  readonly rules: readonly ConfigEntry[];
  /** The first line of each keyword that not every ssh knows, if for some host no rule covers it. */
  readonly exposed: readonly ReadLine[];
}

/** The lines that an IgnoreUnknown is meant for, and fails to cover. */
export function uncoveredLines(config: SshConfig, options: EditOptions): ReadLine[] {
  const { rules, exposed } = coverageOf(config, options);
  return exposed.filter((line) => rules.some((rule) => covers(rule, line)));
}

/** `after`, with the file's IgnoreUnknown repeated at the top if the edit has made it come too late. */
export function withIgnoreUnknownInTime(before: SshConfig, after: SshConfig, options: EditOptions): SshConfig {
  const { rules, exposed } = coverageOf(after, options);
  if (exposed.length === 0) return after;
  const earlier = coverageOf(before, options);
  const isNamed = (line: ReadLine, among: readonly ConfigEntry[]): boolean => among.some((rule) => covers(rule, line));
  const newly = exposed.filter((line) =>
    earlier.exposed.some((other) => keywordOf(other) === keywordOf(line))
      ? isNamed(line, rules) && !isNamed(line, earlier.rules)
      : isNamed(line, [...earlier.rules, ...rules]),
  );
  const [[line], [rule], [first]] = [newly, rules, after.entries];
  if (!line || !first) return after;
  // Only the first IgnoreUnknown counts, so one at the top would shut out any that differs.
  if (rule && rules.length === 1 && newly.every((each) => covers(rule, each)))
    return spliced(after, startOf(after, first), [formatEntry(rule), '']);
  const existing = [...linesOf(before, options)].find(({ entry }) => meaningOf(entry.keyword) === 'ignoreUnknown');
  throw blockedBy(
    existing ?? line,
    `would not keep ssh from stopping on ${line.entry.keyword} for some hosts; put one IgnoreUnknown for all at the top`,
  );
}

function coverageOf(config: SshConfig, options: EditOptions): Coverage {
  const rules = new Map<string, ConfigEntry>();
  const seen = new Set<string>();
  const exposed: ReadLine[] = [];
  /** Those up to the first that is for every host, once that has come. */
  let deciding: ConfigEntry[] | undefined;
  for (const line of linesOf(config, options)) {
    const meaning = meaningOf(line.entry.keyword) ?? 'vendor';
    if (meaning === 'ignoreUnknown' && rules.size < MAX_COMPARED) {
      rules.set(line.entry.values.join().toLowerCase(), line.entry);
      if (line.heads.every(isForAll)) deciding ??= [...rules.values()];
    }
    if (meaning !== 'vendor' || seen.has(keywordOf(line)) || seen.size === MAX_COMPARED) continue;
    seen.add(keywordOf(line));
    if (!deciding?.every((rule) => covers(rule, line))) exposed.push(line);
  }
  return { rules: [...rules.values()], exposed };
}

function covers({ values }: ConfigEntry, { entry }: ReadLine): boolean {
  return isIgnored(entry.keyword, values.join().toLowerCase().split(','));
}

function keywordOf({ entry }: ReadLine): string {
  return entry.keyword.toLowerCase();
}
