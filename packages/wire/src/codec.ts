import type { Reader } from './reader.js';
import type { Writer } from './writer.js';

/** A binary layout, declared once for reading, writing, measuring and explaining. Both methods throw `SshwireError`. */
export interface Codec<T> {
  read(reader: Reader): T;
  write(writer: Writer, value: T): void;
}

/** The type of value that a codec reads and writes. */
export type Infer<C> = C extends { read(reader: Reader): infer T } ? T : never;
