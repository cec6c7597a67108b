// The DER (X.690) that key files need, as codecs. Nothing here recurses, so a layout's own depth is the depth limit.
import { fromBigInt, padStart, toBigInt, trimZeros, withSignByte } from './bytes/integers.js';
import type { Codec } from './codec.js';
import { rest } from './codecs/binary.js';
import { byte } from './codecs/integers.js';
import { struct } from './codecs/struct.js';
import { transform } from './codecs/transform.js';
import { encode } from './encode.js';
import { SshwireError } from './error.js';
import type { Reader } from './reader.js';

const MAX_LENGTH_BYTES = 4;
const MAX_OID_BYTES = 64;

/** A codec for one DER element, which knows the tag that opens it. */
export interface Element<T> extends Codec<T> {
  readonly tag: number;
}

/** A tag byte, a length, and `content` in that many bytes. Another tag or an indefinite length is `malformed`. */
export function element<T>(tag: number, content: Codec<T>): Element<T> {
  return {
    tag,
    read: (reader) =>
      reader.atomically(() => {
        if (reader.readByte() === tag) return reader.readNested(readLength(reader), content);
        throw new SshwireError('malformed', `expected the DER tag 0x${tag.toString(16).padStart(2, '0')}`);
      }),
    write(writer, value) {
      const bytes = encode(content, value);
      const length = padStart(fromBigInt(BigInt(bytes.length)), 1);
      writer.writeByte(tag);
      if (bytes.length >= 0x80) writer.writeByte(0x80 | length.length);
      writer.writeBytes(length);
      writer.writeBytes(bytes);
      bytes.fill(0);
    },
  };
}

/** A SEQUENCE around `content`, usually a `struct`. It fails as `element` does. */
export function sequence<T>(content: Codec<T>): Element<T> {
  return element(0x30, content);
}

/** An OCTET STRING around `content`. It fails as `element` does. */
export function octetString<T>(content: Codec<T>): Element<T> {
  return element(0x04, content);
}

/** A BIT STRING of whole bytes around `content`. Unused bits are `malformed`. */
export function bitString<T>(content: Codec<T>): Element<T> {
  const wholeBytes = transform(
    struct({ unusedBits: byte, content }),
    (value) => {
      if (value.unusedBits !== 0) throw new SshwireError('malformed', 'the bit string is not whole bytes');
      return value.content;
    },
    (value) => ({ unusedBits: 0, content: value }),
  );
  return element(0x03, wholeBytes);
}

/** An element that is `undefined` when the next tag is another. It fails only where the element does. */
export function optional<T>(codec: Element<T>): Codec<T | undefined> {
  return {
    read: (reader) => (reader.remaining > 0 && reader.peek(byte) === codec.tag ? codec.read(reader) : undefined),
    write(writer, value) {
      if (value !== undefined) codec.write(writer, value);
    },
  };
}

/** An INTEGER as a view of its magnitude. Some writers leave out the sign byte, so a set top bit does not fail. */
export const integer: Element<Uint8Array> = element(
  0x02,
  transform(rest, trimZeros, (magnitude) => padStart(withSignByte(magnitude), 1)),
);

/** An INTEGER such as a version or a count. One above 48 bits is `limit-exceeded`. */
export const smallInteger: Element<number> = {
  tag: integer.tag,
  ...transform(
    integer,
    (magnitude) => {
      if (magnitude.length > 6) throw new SshwireError('limit-exceeded', 'the number is longer than 48 bits');
      return Number(toBigInt(magnitude));
    },
    (value) => fromBigInt(BigInt(value)),
  ),
};

/** An OBJECT IDENTIFIER in dotted form. One that is empty, unfinished or above 64 bytes is `malformed`. */
export const objectIdentifier: Element<string> = element(0x06, transform(rest, readArcs, writeArcs));

function readLength(reader: Reader): number {
  const first = reader.readByte();
  if (first < 0x80) return first;
  const size = first & 0x7f;
  if (size === 0 || size > MAX_LENGTH_BYTES)
    throw new SshwireError('malformed', 'the DER length is indefinite or too long');
  const length = Number(toBigInt(reader.readBytes(size)));
  if (length <= reader.maxLength) return length;
  throw new SshwireError('limit-exceeded', `a DER length is above the limit of ${reader.maxLength}`);
}

function readArcs(bytes: Uint8Array): string {
  if (bytes.length > MAX_OID_BYTES || (bytes.at(-1) ?? 0x80) >= 0x80) {
    throw new SshwireError('malformed', 'the object identifier is damaged');
  }
  const arcs: bigint[] = [];
  let arc = 0n;
  for (const part of bytes) {
    arc = (arc << 7n) | BigInt(part & 0x7f);
    if (part >= 0x80) continue;
    arcs.push(arc);
    arc = 0n;
  }
  const [joined = 0n, ...others] = arcs;
  const first = joined < 80n ? joined / 40n : 2n;
  return [first, joined - first * 40n, ...others].join('.');
}

function writeArcs(dotted: string): Uint8Array {
  if (!/^[0-2](\.\d+)+$/.test(dotted))
    throw new SshwireError('malformed', 'expected an identifier such as 1.3.101.112');
  const [first = 0n, second = 0n, ...others] = dotted.split('.').map(BigInt);
  return Uint8Array.from([first * 40n + second, ...others].flatMap(toBase128));
}

function toBase128(arc: bigint): number[] {
  const parts = [Number(arc & 0x7fn)];
  for (let high = arc >> 7n; high > 0n; high >>= 7n) parts.unshift(Number(high & 0x7fn) | 0x80);
  return parts;
}
