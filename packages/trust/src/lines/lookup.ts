import type { Numbered } from './trust-file.js';

/** Finds the entries filed under any of some names, in the order of the file. */
export interface Lookup<Entry> {
  (entries: readonly Entry[], ...names: readonly string[]): Entry[];
  /** Hands a list's index on to the same list with more entries at its end. */
  extend(entries: readonly Entry[], longer: readonly Entry[]): void;
}

/** Nearly every name has one entry, and a list for each would take a tenth of a parsed file's memory. */
type Index<Entry> = Map<string, Entry | Entry[]>;

/** The index is kept for a parser's own list, which is frozen. Any other list could change, so it is indexed each time. */
export function createLookup<Entry extends Numbered>(namesOf: (entry: Entry) => readonly string[]): Lookup<Entry> {
  const indexes = new WeakMap<readonly Entry[], Index<Entry>>();

  function build(entries: readonly Entry[], index: Index<Entry> = new Map(), start = 0): Index<Entry> {
    for (const entry of entries.slice(start)) {
      for (const name of namesOf(entry)) {
        const filed = index.get(name);
        if (!filed || filed === entry) index.set(name, entry);
        else if (!Array.isArray(filed)) index.set(name, [filed, entry]);
        else if (filed.at(-1) !== entry) filed.push(entry);
      }
    }
    if (Object.isFrozen(entries)) indexes.set(entries, index);
    return index;
  }

  function extend(entries: readonly Entry[], longer: readonly Entry[]): void {
    const index = indexes.get(entries);
    indexes.delete(entries);
    if (index) build(longer, index, entries.length);
  }

  function find(entries: readonly Entry[], ...names: readonly string[]): Entry[] {
    const index = indexes.get(entries) ?? build(entries);
    return [...new Set(names)].flatMap((name) => index.get(name) ?? []).sort((left, right) => left.line - right.line);
  }

  return Object.assign(find, { extend });
}
