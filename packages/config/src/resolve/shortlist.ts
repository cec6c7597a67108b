// Most blocks name one host, and a file may have thousands. Resolving reads only those that can matter.
import type { ConfigEntry } from '../file.js';
import { meaningOf } from '../keywords/names.js';

type Block = readonly [ConfigEntry, ...ConfigEntry[]];

interface Index {
  readonly always: Block[];
  readonly byName: Map<string, Block[]>;
}

/** More would take too much memory. */
const MAX_NAMES = 100_000;

const indexes = new WeakMap<readonly ConfigEntry[], Index>();
const readOnce = new WeakSet<readonly ConfigEntry[]>();

/** The entries of a file, without blocks that name only other hosts and cannot fail. */
export function shortlist(entries: readonly ConfigEntry[], name: string): readonly ConfigEntry[] {
  // An index pays from the second reading on, and only a frozen list cannot change under it.
  if (!readOnce.has(entries)) {
    if (Object.isFrozen(entries)) readOnce.add(entries);
    return entries;
  }
  const index = indexes.get(entries) ?? indexOf(entries);
  indexes.set(entries, index);
  return [...index.always, ...(index.byName.get(name) ?? [])].sort(([left], [right]) => left.line - right.line).flat();
}

function indexOf(entries: readonly ConfigEntry[]): Index {
  const blocks: [ConfigEntry, ...ConfigEntry[]][] = [];
  for (const entry of entries) {
    if (blocks.length === 0 || /^(?:host|match)$/i.test(entry.keyword)) blocks.push([entry]);
    else blocks.at(-1)?.push(entry);
  }
  const index: Index = { always: [], byName: new Map() };
  for (const block of blocks) {
    const [{ keyword, values, raw }] = block;
    const isNamed =
      meaningOf(keyword) === 'Host' && index.byName.size + values.length <= MAX_NAMES && !/[*?]/.test(raw);
    if (!isNamed || block.some(countsEverywhere)) index.always.push(block);
    else for (const name of new Set(values)) index.byName.get(name)?.push(block) ?? index.byName.set(name, [block]);
  }
  return index;
}

/** These count, or can stop ssh, even in a block that does not apply. */
function countsEverywhere({ keyword, raw }: ConfigEntry): boolean {
  return ['Include', 'streamLocalBindMask', undefined].includes(meaningOf(keyword)) || raw.includes('${');
}
