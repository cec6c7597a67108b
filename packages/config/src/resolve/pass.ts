// One reading of the files, from top to bottom.
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { parseCriteria } from '../criteria.js';
import { type ConfigEntry, isIgnored, type SshConfig, stoppingProblem, unknownKeyword } from '../file.js';
import { KEEP } from '../keywords/keyword.js';
import { isSetting, meaningOf } from '../keywords/names.js';
import { KEYWORDS } from '../keywords/table.js';
import type { Origin, Settings } from '../settings.js';
import { expanderFor, isWindows, withVariables } from './expander.js';
import { folderOf, Includes } from './include.js';
import { type Applies, both, hostApplies, matchApplies, nameForHostLines } from './match.js';
import { at, type Progress } from './progress.js';
import { shortlist } from './shortlist.js';

/** Where a file is being read from. */
interface Place {
  readonly progress: Progress;
  readonly includes: Includes;
  /** Whether the block around its Include applies. */
  readonly outer: Applies;
  readonly depth: number;
  readonly systemFolder: string | undefined;
}

export function runPass(config: SshConfig, progress: Progress, overrides?: SshConfig): void {
  const { systemConfig } = progress.context;
  const place = { progress, includes: new Includes(progress.context), outer: true, depth: 0, systemFolder: undefined };
  if (overrides) readFile(overrides, place);
  readFile(config, place);
  if (systemConfig) readFile(systemConfig, { ...place, systemFolder: folderOf(systemConfig) });
}

function readFile(config: SshConfig, place: Place): void {
  const { file, entries } = config;
  const problem = stoppingProblem(config, isWindows(place.progress.context));
  if (problem) {
    at({ file, line: problem.line }, () => {
      throw new SshwireError(problem.code, problem.message);
    });
  }
  let applies = place.outer;
  for (const entry of shortlist(entries, nameForHostLines(place.progress))) {
    const origin = { file, line: entry.line };
    applies = at(origin, () => {
      requireKnown(entry, config, place.progress);
      return readEntry(entry, origin, applies, place);
    });
  }
}

/** Returns whether the lines below it apply. */
function readEntry(entry: ConfigEntry, origin: Origin, applies: Applies, place: Place): Applies {
  const { progress } = place;
  const meaning = meaningOf(entry.keyword);
  if (meaning === 'Host') return both(place.outer, hostApplies(entry.values, progress));
  if (meaning === 'Match') return both(place.outer, matchApplies(parseCriteria(entry.values), progress));
  // ssh does not ask whether the block of this one applies.
  if (meaning === 'streamLocalBindMask') readSetting(meaning, entry, origin, true, progress);
  else if (meaning === 'Include') include(entry.values, { ...place, outer: applies });
  else if (isSetting(meaning)) readSetting(meaning, entry, origin, applies, progress);
  else if (meaning === 'vendor' && !(entry.keyword.toLowerCase() in progress.vendor) && isCertain(applies))
    progress.vendor[entry.keyword.toLowerCase()] = entry.values.join(' ');
  else if (meaning === 'RefuseConnection' && isCertain(applies))
    throw new SshwireError('unavailable', `RefuseConnection: ${entry.values[0]}`);
  return applies;
}

function requireKnown({ keyword, line }: ConfigEntry, { problems }: SshConfig, { values }: Progress): void {
  if (meaningOf(keyword) || isIgnored(keyword, values.ignoreUnknown?.toLowerCase().split(',') ?? [])) return;
  throw new SshwireError(
    'unsupported',
    problems.findLast((problem) => problem.line === line)?.message ?? unknownKeyword(keyword),
  );
}

function readSetting<Name extends keyof Settings>(
  name: Name,
  entry: ConfigEntry,
  origin: Origin,
  applies: Applies,
  progress: Progress,
): void {
  // Any other line was checked when it was parsed.
  if (applies === false && !entry.raw.includes('${')) return;
  const later = KEYWORDS[name].read(entry, (text) => withVariables(text, progress.context));
  const change = applies !== false && later !== KEEP && progress.after(name, later);
  if (!change || !isCertain(applies)) return;
  progress.set(name, change.value, origin);
  if (name === 'hostKeyAlgorithms') progress.fixesHostKeyOrder = !/^[-+]/.test(entry.values[0] ?? '');
}

function include(paths: readonly string[], place: Place): void {
  const { progress, includes, depth, systemFolder, outer } = place;
  if (!progress.context.files && outer !== false)
    throw new SshwireError('unsupported', 'Include needs files in the context');
  for (const written of paths) {
    const path = attempt(() => expanderFor(progress.facts, progress.context).text(written));
    // A variable that is not set skips its path.
    if (path instanceof SshwireError && path.code === 'unavailable') continue;
    if (path instanceof SshwireError) throw path;
    // Another user's home is not known, which matters only where the block applies.
    if (outer === false && /^~[^/]/.test(path)) continue;
    for (const config of includes.find(path, depth, systemFolder)) readFile(config, { ...place, depth: depth + 1 });
  }
}

/** For a line that would change the result. */
function isCertain(applies: Applies): boolean {
  if (typeof applies === 'boolean') return applies;
  throw new SshwireError('unsupported', `whether this line applies depends on ${applies}`);
}
