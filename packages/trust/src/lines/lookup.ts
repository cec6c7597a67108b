import type { Numbered } from './trust-file.js';

/** Finds the entries filed under any of some names, in the order of the file. */
export type Lookup<Entry> = (entries: readonly Entry[], ...names: readonly string[]) => Entry[];

/** The index is kept for a parser's own list, which is frozen. Any other list could change, so it is indexed each time. */
export function createLookup<Entry extends Numbered>(namesOf: (entry: Entry) => readonly string[]): Lookup<Entry> {
  const indexes = new WeakMap<readonly Entry[], Map<string, Entry[]>>();

  function build(entries: readonly Entry[]): Map<string, Entry[]> {
    const index = new Map<string, Entry[]>();
    for (const entry of entries) {
      for (const name of namesOf(entry)) {
        const filed = index.get(name);
        if (!filed) index.set(name, [entry]);
        else if (filed.at(-1) !== entry) filed.push(entry);
      }
    }
    if (Object.isFrozen(entries)) indexes.set(entries, index);
    return index;
  }

  return (entries, ...names) => {
    const index = indexes.get(entries) ?? build(entries);
    return [...new Set(names)].flatMap((name) => index.get(name) ?? []).sort((left, right) => left.line - right.line);
  };
}
