// One reading of the files, from top to bottom.
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { parseCriteria } from '../criteria.js';
import { type ConfigEntry, isIgnored, LONE_CR, type SshConfig, unknownKeyword } from '../file.js';
import { KEEP } from '../keywords/keyword.js';
import { isSetting, meaningOf } from '../keywords/names.js';
import { KEYWORDS } from '../keywords/table.js';
import type { Origin, Settings } from '../settings.js';
import { expanderFor, withVariables } from './expander.js';
import { folderOf, Includes } from './include.js';
import { type Applies, both, hostApplies, matchApplies } from './match.js';
import { at, type Progress } from './progress.js';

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

function readFile({ file, entries, problems, lines }: SshConfig, place: Place): void {
  const problem = problems.find(({ line, message }) => !lines[line - 1]?.entry && message !== LONE_CR);
  if (problem) {
    at({ file, line: problem.line }, () => {
      throw new SshwireError(problem.code, problem.message);
    });
  }
  let applies = place.outer;
  for (const entry of entries) {
    const origin = { file, line: entry.line };
    applies = at(origin, () => readEntry(entry, origin, applies, place));
  }
}

/** Returns whether the lines below it apply. */
function readEntry(entry: ConfigEntry, origin: Origin, applies: Applies, place: Place): Applies {
  const { progress } = place;
  const meaning = meaningOf(entry.keyword);
  if (meaning === 'Host') return both(place.outer, hostApplies(entry.values, progress));
  if (meaning === 'Match') return both(place.outer, matchApplies(parseCriteria(entry.values), progress));
  if (meaning === 'Include') include(entry.values, { ...place, outer: applies });
  else if (isSetting(meaning)) readSetting(meaning, entry, origin, applies, progress);
  else if (meaning === 'vendor' && !(entry.keyword.toLowerCase() in progress.vendor) && isCertain(applies))
    progress.vendor[entry.keyword.toLowerCase()] = entry.values.join(' ');
  else if (meaning === 'RefuseConnection' && isCertain(applies))
    throw new SshwireError('unavailable', `RefuseConnection: ${entry.values[0]}`);
  else if (!meaning && !isIgnored(entry.keyword, progress.values.ignoreUnknown?.toLowerCase().split(',') ?? []))
    throw new SshwireError('unsupported', unknownKeyword(entry.keyword));
  return applies;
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
  if (change && isCertain(applies)) progress.set(name, change.value, origin);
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
