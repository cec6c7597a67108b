import { requireCodec } from '../arguments.js';
import { equalBytes } from '../bytes/arrays.js';
import { encodeText } from '../bytes/text.js';
import type { Codec } from '../codec.js';
import { SshwireError } from '../error.js';
import type { Reader } from '../reader.js';
import { fixedBytes } from './binary.js';

/**
 * A value inside a `string`: a length of 32 bits, or of `bits`, then exactly that many bytes. The value cannot read past
 * them (`truncated`), and must use them all (`trailing-data`).
 */
export function prefixed<T>(codec: Codec<T>, bits: 8 | 16 | 32 = 32): Codec<T> {
  requireCodec(codec);
  const read = (reader: Reader): T => reader.readNested(reader.readLength(bits), codec);
  return {
    read: (reader) => reader.atomically(read),
    write: (writer, value) => writer.writePrefixed(codec, value, bits),
  };
}

/** A value after the fixed text that opens a file, such as `SSHSIG`. Other bytes there are `wrong-kind`. */
export function withMagic<T>(magic: string, codec: Codec<T>): Codec<T> {
  const expected = encodeText(magic);
  const magicCodec = fixedBytes(expected.length);
  return {
    read: (reader) =>
      reader.atomically(() => {
        if (equalBytes(reader.readField('magic', magicCodec), expected)) return codec.read(reader);
        throw new SshwireError('wrong-kind', `the data does not start with "${magic}"`);
      }),
    write(writer, value) {
      writer.writeBytes(expected);
      codec.write(writer, value);
    },
  };
}
