import { binary, type Codec, counted, struct, transform, uint32, uint64 } from '@sshwire/wire';

/** What a server says of a file, or is asked to change. Times are in seconds. */
export interface Attributes {
  readonly size?: number | undefined;
  readonly owner?: { readonly uid: number; readonly gid: number } | undefined;
  readonly mode?: number | undefined;
  readonly times?: { readonly atime: number; readonly mtime: number } | undefined;
}

const SIZE = 1;
const OWNER = 2;
const MODE = 4;
const TIMES = 8;
const EXTENDED = 0x8000_0000;

/** A size or an offset, as a number like those of `node:fs`. It is exact up to 8 PiB. */
export const quantity: Codec<number> = transform(uint64, Number, BigInt);

const ownerCodec = struct({ uid: uint32, gid: uint32 });
const timesCodec = struct({ atime: uint32, mtime: uint32 });
const extendedCodec = counted(struct({ name: binary, value: binary }));

/** draft-ietf-secsh-filexfer-02 §5: flags, then the fields that they announce. Extended fields are dropped. */
export const attributesCodec: Codec<Attributes> = {
  read(reader) {
    const flags = reader.readUint32();
    const field = <T>(flag: number, name: string, codec: Codec<T>): T | undefined =>
      flags & flag ? reader.readField(name, codec) : undefined;
    const attributes = {
      size: field(SIZE, 'size', quantity),
      owner: field(OWNER, 'owner', ownerCodec),
      mode: field(MODE, 'mode', uint32),
      times: field(TIMES, 'times', timesCodec),
    };
    field(EXTENDED, 'extended', extendedCodec);
    return attributes;
  },
  write(writer, { size, owner, mode, times }) {
    const flag = (value: unknown, bit: number): number => (value === undefined ? 0 : bit);
    writer.writeUint32(flag(size, SIZE) | flag(owner, OWNER) | flag(mode, MODE) | flag(times, TIMES));
    if (size !== undefined) writer.writeField('size', quantity, size);
    if (owner !== undefined) writer.writeField('owner', ownerCodec, owner);
    if (mode !== undefined) writer.writeField('mode', uint32, mode);
    if (times !== undefined) writer.writeField('times', timesCodec, times);
  },
};
