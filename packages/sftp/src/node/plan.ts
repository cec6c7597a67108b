import { SshwireError } from '@sshwire/wire';
import { MAX_ENTRIES, tooDeep } from '../folders.js';
import { MAX_DEPTH } from '../protocol/limits.js';
import { hasType, type Stats } from '../stats.js';
import type { Side } from './side.js';
import type { ForEach } from './workers.js';

/** A file or folder to copy. */
export interface Item {
  readonly source: string;
  readonly target: string;
  /** Those of the source. */
  readonly stats: Stats;
}

export interface Plan {
  /** The folders, by their depth. */
  readonly levels: readonly (readonly Item[])[];
  readonly files: readonly Item[];
  readonly skipped: readonly string[];
}

/** Lists all that is to be copied, so that a bad name is refused before anything is written. It follows no link. */
export async function planOf(root: Item, from: Side, to: Side, forEach: ForEach): Promise<Plan> {
  if (!root.stats.isDirectory()) return { levels: [], files: [root], skipped: [] };
  const levels: Item[][] = [];
  const files: Item[] = [];
  const skipped: string[] = [];
  let count = 0;
  for (let level = [root]; level[0]; ) {
    if (levels.push(level) > MAX_DEPTH + 1) throw tooDeep(level[0].source);
    const next: Item[] = [];
    await forEach(level, async (folder) => {
      // A server may repeat a name.
      for (const entry of new Map((await from.list(folder.source)).map((each) => [each.name, each])).values()) {
        if (++count > MAX_ENTRIES)
          throw new SshwireError('limit-exceeded', `${root.source} holds more than a million files and folders`);
        const source = from.join(folder.source, entry.name);
        const stats = hasType(entry) ? entry : await from.lstat(source);
        const list = stats.isDirectory() ? next : stats.isFile() && files;
        if (list) list.push({ source, target: to.join(folder.target, entry.name), stats });
        else skipped.push(source);
      }
    });
    level = next;
  }
  return { levels, files, skipped };
}
