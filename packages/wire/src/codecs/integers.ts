import { wrongType } from '../arguments.js';
import type { Codec } from '../codec.js';

/** RFC 4251 §5 `byte`. Writing anything but a whole number from 0 to 255 is `malformed`. */
export const byte: Codec<number> = {
  read: (reader) => reader.readByte(),
  write: (writer, value) => writer.writeByte(value),
};

/** Two bytes, big-endian. Writing a value out of range is `malformed`. */
export const uint16: Codec<number> = {
  read: (reader) => reader.readUint16(),
  write: (writer, value) => writer.writeUint16(value),
};

/** RFC 4251 §5 `uint32`. Writing a value out of range is `malformed`. */
export const uint32: Codec<number> = {
  read: (reader) => reader.readUint32(),
  write: (writer, value) => writer.writeUint32(value),
};

/** RFC 4251 §5 `uint64`. Writing a value out of range is `malformed`. */
export const uint64: Codec<bigint> = {
  read: (reader) => reader.readUint64(),
  write: (writer, value) => writer.writeUint64(value),
};

/** RFC 4251 §5 `boolean`: any byte but zero reads as true. Writing another type is `malformed`. */
export const boolean: Codec<boolean> = {
  read: (reader) => reader.readByte() !== 0,
  write(writer, value) {
    if (typeof value !== 'boolean') throw wrongType('a boolean', value);
    writer.writeByte(value ? 1 : 0);
  },
};
