import { requireKnownMembers } from '@sshwire/wire/support';
import type { SshConfig } from '../file.js';
import { formatEntry } from '../format.js';
import { meaningOf } from '../keywords/names.js';
import { isForAll, sectionsOf } from './blocks.js';
import { guarded } from './guard.js';
import { spliced, topOf, withBlockAtEnd } from './lines.js';
import type { EditOptions } from './reading.js';
import { requireExpandable } from './values.js';

/**
 * Adds an Include above all else but IgnoreUnknown, where it applies to every host and its values win. If the file has this path
 * already where it applies to every host, nothing changes. Otherwise it fails as `setKeyword` does.
 */
export function addInclude(config: SshConfig, path: string, options: EditOptions = {}): SshConfig {
  requireKnownMembers(options, ['context']);
  const line = formatEntry({ keyword: 'Include', values: [path] });
  requireExpandable(line, {});
  const isPresent = sectionsOf(config)
    .filter(({ head }) => !head || isForAll(head))
    .some(({ body }) =>
      body.some(
        ({ keyword, values }) => meaningOf(keyword) === 'Include' && values.some((other) => isSamePath(other, path)),
      ),
    );
  if (isPresent) return config;
  if (config.entries.length === 0) return guarded(config, withBlockAtEnd(config, [line]), options);
  const index = topOf(config);
  // The file may come to hold what an IgnoreUnknown at the top is there for.
  const rule = sectionsOf(config)[0]?.body.find(({ keyword }) => meaningOf(keyword) === 'ignoreUnknown');
  const repeated = rule && rule.line > index && rule.values.length > 0 ? [formatEntry(rule)] : [];
  return guarded(config, spliced(config, index, [...repeated, line, '']), options);
}

/** A relative path starts at ~/.ssh. */
function isSamePath(left: string, right: string): boolean {
  return left.replace(/^~\/\.ssh\//, '') === right.replace(/^~\/\.ssh\//, '');
}
