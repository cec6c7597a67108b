import { attempt } from '@sshwire/wire/support';
import { requireParsed, type SshConfig } from './file.js';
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
  const includes = new Includes(context);
  const found = new Set<SshConfig>();
  function visit(current: SshConfig, depth: number, systemFolder?: string): void {
    found.add(current);
    for (const { keyword, values, line } of current.entries) {
      for (const written of meaningOf(keyword) === 'Include' ? values : []) {
        const path = attempt(() => withVariables(written, context));
        if (typeof path !== 'string' || path.includes('%')) continue;
        for (const included of at({ file: current.file, line }, () => includes.find(path, depth, systemFolder)))
          visit(included, depth + 1, systemFolder);
      }
    }
  }
  visit(requireParsed(config), 0);
  if (context.systemConfig) visit(context.systemConfig, 0, folderOf(context.systemConfig));
  return [...found];
}
