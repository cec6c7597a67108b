import { requireBytes, requireCodec } from './arguments.js';
import type { Codec } from './codec.js';
import { SshwireError } from './error.js';
import { Reader, type ReadOptions } from './reader.js';
import { Writer } from './writer.js';

const MAX_KEPT_LENGTH = 65_536;

// Allocating a buffer costs more than encoding a key, so one cleared writer is kept between calls.
let spareWriter: Writer | undefined;

/** The bytes of a value. Throws `malformed` for a value that the layout cannot hold. */
export function encode<T>(codec: Codec<T>, value: NoInfer<T>): Uint8Array {
  return withWritten(codec, value, (writer) => writer.toBytes());
}

/** How many bytes `encode` gives for a value. It fails where `encode` does. */
export function encodedLength<T>(codec: Codec<T>, value: NoInfer<T>): number {
  return withWritten(codec, value, (writer) => writer.length);
}

/** Encodes to the start of `target`, and returns the length. Too little room is `limit-exceeded`, and writes nothing. */
export function encodeInto<T>(codec: Codec<T>, value: NoInfer<T>, target: Uint8Array): number {
  requireBytes(target);
  return withWritten(codec, value, (writer) => {
    if (writer.length > target.length) {
      throw new SshwireError('limit-exceeded', `${writer.length} bytes do not fit a target of ${target.length}`);
    }
    target.set(writer.toView());
    return writer.length;
  });
}

/** Lends a value's bytes to `use`, and zeroes them afterwards. That saves memory of their own. It fails where `encode` does. */
export function withEncoded<T, Result>(codec: Codec<T>, value: NoInfer<T>, use: (bytes: Uint8Array) => Result): Result {
  return withWritten(codec, value, (writer) => use(writer.toView()));
}

/** The value that fills `bytes`. Throws `truncated`, `trailing-data`, `limit-exceeded` or the codec's own error. */
export function decode<T>(codec: Codec<T>, bytes: Uint8Array, options?: ReadOptions): T {
  requireCodec(codec);
  const reader = new Reader(bytes, options);
  const value = codec.read(reader);
  reader.requireEnd();
  return value;
}

function withWritten<T, Result>(codec: Codec<T>, value: T, use: (writer: Writer) => Result): Result {
  requireCodec(codec);
  const writer = spareWriter ?? new Writer();
  spareWriter = undefined;
  try {
    codec.write(writer, value);
    return use(writer);
  } finally {
    if (writer.length <= MAX_KEPT_LENGTH) spareWriter = writer;
    writer.clear();
  }
}
