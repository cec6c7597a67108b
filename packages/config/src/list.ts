import { attempt } from '@sshwire/wire/support';
import { type ConfigEntry, requireParsed, type SshConfig } from './file.js';
import { meaningOf } from './keywords/names.js';
import type { ResolveContext } from './resolve/context.js';
import { withVariables } from './resolve/expander.js';
import { folderOf, Includes } from './resolve/include.js';
import { at } from './resolve/progress.js';

/**
 * The aliases that a host picker would show: each name on a Host line that is no pattern, once. With a context it also looks in
 * included files, and fails as `listConfigFiles` does.
 */
export function listHosts(config: SshConfig, context?: ResolveContext): string[] {
  const files = context ? listConfigFiles(config, context) : [requireParsed(config)];
  const names = files.flatMap(({ entries }) =>
    entries.flatMap(({ keyword, values }) => (meaningOf(keyword) === 'Host' ? values : [])),
  );
  return [...new Set(names.filter((name) => !/^!|[*?]/.test(name)))];
}

/**
 * A config, the system's, and all that they include under any block, once each. A path with a token depends on the destination,
 * and is left out. It throws past the limits on Include.
 */
export function listConfigFiles(config: SshConfig, context: ResolveContext): SshConfig[] {
  const { systemConfig } = context;
  const includes = new Includes(context);
  const found = [requireParsed(config), ...reached(config, config.entries, { includes, context, depth: 0 })];
  if (!systemConfig) return [...new Set(found)];
  const place = { includes, context, depth: 0, systemFolder: folderOf(systemConfig) };
  return [...new Set([...found, systemConfig, ...reached(systemConfig, systemConfig.entries, place)])];
}

/** All that one Include line brings in; nothing if a token or a variable leaves that open. */
export function includedBy(config: SshConfig, include: ConfigEntry, context: ResolveContext): SshConfig[] | undefined {
  const found = [...reached(config, [include], { includes: new Includes(context), context, depth: 0 })];
  const isOpen = ({ keyword, raw }: ConfigEntry): boolean => meaningOf(keyword) === 'Include' && /%|\$\{/.test(raw);
  return !context.files || isOpen(include) || found.some(({ entries }) => entries.some(isOpen)) ? undefined : found;
}

interface Place {
  readonly includes: Includes;
  readonly context: ResolveContext;
  readonly depth: number;
  readonly systemFolder?: string;
}

function* reached({ file }: SshConfig, entries: readonly ConfigEntry[], place: Place): Generator<SshConfig> {
  const { includes, context, depth, systemFolder } = place;
  for (const { keyword, values, line } of entries) {
    for (const written of meaningOf(keyword) === 'Include' ? values : []) {
      const path = attempt(() => withVariables(written, context));
      if (typeof path !== 'string' || path.includes('%')) continue;
      for (const included of at({ file, line }, () => includes.find(path, depth, systemFolder))) {
        yield included;
        yield* reached(included, included.entries, { ...place, depth: depth + 1 });
      }
    }
  }
}
