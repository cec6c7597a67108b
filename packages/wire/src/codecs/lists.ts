import { requireArray, requireCodec } from '../arguments.js';
import type { Codec } from '../codec.js';
import { SshwireError } from '../error.js';
import type { Writer } from '../writer.js';

export interface ListOptions {
  /** More items than this are `limit-exceeded`, on reading and on writing. */
  readonly maxItems?: number;
}

/** Items until the enclosing field ends, with no count. An item of no bytes is `malformed`: the list would never end. */
export function repeated<T>(item: Codec<T>, { maxItems = Infinity }: ListOptions = {}): Codec<readonly T[]> {
  requireCodec(item);
  return {
    read: (reader) =>
      reader.atomically(() => {
        const items: T[] = [];
        while (reader.remaining > 0) {
          requireCount(items.length + 1, maxItems);
          const start = reader.offset;
          items.push(reader.readField(items.length, item));
          if (reader.offset === start) throw emptyItem();
        }
        return items;
      }),
    write(writer, items) {
      requireArray(items);
      requireCount(items.length, maxItems);
      if (writeItems(writer, item, items) === 0) throw emptyItem();
    },
  };
}

/** A `uint32` count, then that many items. A count above the reader's `maxLength` is `limit-exceeded`. */
export function counted<T>(item: Codec<T>, { maxItems = Infinity }: ListOptions = {}): Codec<readonly T[]> {
  requireCodec(item);
  return {
    read: (reader) =>
      reader.atomically(() => {
        const items: T[] = [];
        const count = reader.readUint32();
        requireCount(count, Math.min(maxItems, reader.maxLength));
        while (items.length < count) items.push(reader.readField(items.length, item));
        return items;
      }),
    write(writer, items) {
      requireArray(items);
      requireCount(items.length, maxItems);
      writer.writeUint32(items.length);
      writeItems(writer, item, items);
    },
  };
}

/** Returns the length of the shortest item. */
function writeItems<T>(writer: Writer, item: Codec<T>, items: readonly T[]): number {
  let shortest = Infinity;
  for (const [index, value] of items.entries()) {
    const start = writer.offset;
    writer.writeField(index, item, value);
    shortest = Math.min(shortest, writer.offset - start);
  }
  return shortest;
}

function requireCount(count: number, max: number): void {
  if (count > max) throw new SshwireError('limit-exceeded', `the list has more than the limit of ${max} items`);
}

function emptyItem(): SshwireError {
  return new SshwireError('malformed', 'a repeated item must take at least one byte');
}
