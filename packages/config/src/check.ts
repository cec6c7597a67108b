import { SshwireError } from '@sshwire/wire';
import { attempt, printable } from '@sshwire/wire/support';
import { uncoveredLines } from './edit/ignore-unknown.js';
import { problemsOn, type SshConfig } from './file.js';
import { meaningOf } from './keywords/names.js';
import { listConfigFiles, listHosts } from './list.js';
import { type ResolveContext, requireContext } from './resolve/context.js';
import { isWindows } from './resolve/expander.js';
import { resolveHost } from './resolve/resolve.js';
import { shortlist } from './resolve/shortlist.js';
import type { Origin } from './settings.js';
import { warningsIn } from './warnings.js';

/** Something wrong with a line. */
export interface ConfigFinding extends Origin {
  /**
   * `bad-line` stops ssh for every host, or is misread. `bad-value` stops it for the hosts to which the line applies. `warning` is
   * a line that ssh accepts, but that cannot do what was meant.
   */
  readonly kind: 'bad-line' | 'bad-value' | 'warning';
  /** Without the file and line. */
  readonly message: string;
}

const ANY_OTHER_HOST = 'host.invalid';
const MAX_CHECKED_HOSTS = 500;
/** Each host costs a reading of all the blocks with a pattern or a Match. */
const MAX_LINES_READ = 2_000_000;

/** What is wrong in a config and in all that it includes. It runs no command, and fails as `listConfigFiles` does. */
export function checkSshConfig(config: SshConfig, context: ResolveContext): ConfigFinding[] {
  requireContext(context);
  const files = listConfigFiles(config, context);
  const warnings = files.flatMap((each) =>
    Array.from(
      warningsIn(each, context),
      (warning): ConfigFinding => ({ kind: 'warning', file: each.file, ...warning }),
    ),
  );
  return [...faultsIn(config, context, files), ...warnings, ...lateIgnoring(config, files, context)];
}

/** What ssh stops on. */
export function faultsIn(
  config: SshConfig,
  context: ResolveContext,
  files: readonly SshConfig[] = listConfigFiles(config, context),
): ConfigFinding[] {
  const badLines = files.flatMap((each) =>
    problemsOn(each, isWindows(context)).map(
      ({ line, message }): ConfigFinding => ({ kind: 'bad-line', file: each.file, line, message }),
    ),
  );
  return badLines.length > 0 ? badLines : badValues(config, files, context);
}

/** Resolving carries a keyword such as UseKeychain, so it does not show that another build of ssh stops on it. */
function lateIgnoring(config: SshConfig, files: readonly SshConfig[], context: ResolveContext): ConfigFinding[] {
  if (!files.some(({ entries }) => entries.some(({ keyword }) => meaningOf(keyword) === 'ignoreUnknown'))) return [];
  return uncoveredLines(config, { context })
    .filter(({ entry }) => meaningOf(entry.keyword))
    .map(({ entry, file = config.file }) => ({
      kind: 'warning',
      file,
      line: entry.line,
      message: `an ssh without ${entry.keyword} stops here, as IgnoreUnknown comes later or is not for every host; move that to the top`,
    }));
}

/** Some faults show only when a host is resolved. Needing DNS or another user's home is no fault of the file. */
function badValues(config: SshConfig, files: readonly SshConfig[], context: ResolveContext): ConfigFinding[] {
  const lineByText = new Map<string, number>();
  let linesRead = 0;
  for (const host of [ANY_OTHER_HOST, ...listHosts(config, context).slice(0, MAX_CHECKED_HOSTS)]) {
    if (linesRead > MAX_LINES_READ) break;
    for (const { entries } of files) linesRead += shortlist(entries, host).length;
    const result = attempt(() => resolveHost(config, host, { ...context, exec: () => false }));
    if (!(result instanceof SshwireError))
      for (const { message, line } of result.problems) lineByText.set(message, line);
    else if (result.line !== undefined && !/RefuseConnection|Canonicalize|home of/.test(result.reason))
      lineByText.set(result.message, result.line);
  }
  return [...lineByText].map(([text, line]) => {
    const file = files.find((each) => each.file && text.startsWith(`${printable(each.file)}: `))?.file;
    const message = text.slice(file ? `${printable(file)}: `.length : 0, -` (line ${line})`.length);
    return { kind: 'bad-value', file, line, message };
  });
}
