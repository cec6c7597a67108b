import type { SshConfig } from '../file.js';
import { formatEntry } from '../format.js';
import { meaningOf } from '../keywords/names.js';
import { isForAll, sectionsOf } from './blocks.js';
import { spliced, startOf, withBlockAtEnd } from './lines.js';

/**
 * Adds an Include above all else, where it applies to every host and its values win. If the file has this path already where it
 * applies to every host, nothing changes. A path that would leave its line is `malformed`.
 */
export function addInclude(config: SshConfig, path: string): SshConfig {
  const line = formatEntry({ keyword: 'Include', values: [path] });
  const isPresent = sectionsOf(config)
    .filter(({ head }) => !head || isForAll(head))
    .some(({ body }) =>
      body.some(
        ({ keyword, values }) => meaningOf(keyword) === 'Include' && values.some((other) => isSamePath(other, path)),
      ),
    );
  if (isPresent) return config;
  const [first] = config.entries;
  return first ? spliced(config, startOf(config, first), [line, '']) : withBlockAtEnd(config, [line]);
}

/** A relative path starts at ~/.ssh. */
function isSamePath(left: string, right: string): boolean {
  return left.replace(/^~\/\.ssh\//, '') === right.replace(/^~\/\.ssh\//, '');
}
