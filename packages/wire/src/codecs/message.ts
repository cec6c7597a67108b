import type { Codec } from '../codec.js';
import { SshwireError } from '../error.js';

/** A codec for one kind of message, which knows the byte that opens it. */
export interface MessageCodec<T> extends Codec<T> {
  readonly number: number;
}

/** A message: the byte `number`, then its fields. Another first byte is `malformed`. */
export function numbered<T>(number: number, fields: Codec<T>): MessageCodec<T> {
  return {
    number,
    read: (reader) =>
      reader.atomically(() => {
        const found = reader.readByte();
        if (found === number) return fields.read(reader);
        throw new SshwireError('malformed', `expected message ${number}, not ${found}`);
      }),
    write(writer, value) {
      writer.writeByte(number);
      fields.write(writer, value);
    },
  };
}
