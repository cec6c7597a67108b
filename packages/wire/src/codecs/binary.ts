import { requireBytes } from '../arguments.js';
import type { Codec } from '../codec.js';
import { SshwireError } from '../error.js';

/** RFC 4251 §5 `string`, as a view of its bytes. A length above the reader's `maxLength` is `limit-exceeded`. */
export const binary: Codec<Uint8Array> = {
  read: (reader) => reader.readBytes(reader.readLength()),
  write: (writer, value) => writer.writePrefixed(rest, value),
};

/** `owned(binary)`, which fails alike, without the cost of a view on the way. */
export const ownedBinary: Codec<Uint8Array> = {
  read: (reader) => reader.readCopy(reader.readLength()),
  write: (writer, value) => writer.writePrefixed(rest, value),
};

/** All that is left of the enclosing field, with no length prefix. Reading never fails. */
export const rest: Codec<Uint8Array> = {
  read: (reader) => reader.readBytes(reader.remaining),
  write: (writer, value) => writer.writeBytes(value),
};

/** RFC 4251 §5 `byte[n]`, with no length prefix. Writing another number of bytes is `malformed`. */
export function fixedBytes(length: number): Codec<Uint8Array> {
  return {
    read: (reader) => reader.readBytes(length),
    write(writer, value) {
      requireBytes(value);
      if (value.length !== length) throw new SshwireError('malformed', `expected ${length} bytes, not ${value.length}`);
      writer.writeBytes(value);
    },
  };
}
