import { requireBytes, wrongType } from '../arguments.js';
import { fromBigInt, padStart, toBigInt, trimZeros, withSignByte } from '../bytes/integers.js';
import type { Codec } from '../codec.js';
import { SshwireError } from '../error.js';
import type { Reader } from '../reader.js';
import { binary, rest } from './binary.js';
import { transform } from './transform.js';

const MAX_MAGNITUDE_BYTES = 2048;

/** RFC 4251 §5 `mpint`: two's complement, in as few bytes as possible. A surplus leading byte is `malformed`. */
export const mpint: Codec<bigint> = /* @__PURE__ */ transform(binary, fromTwosComplement, toTwosComplement);

/**
 * An `mpint` as OpenSSH reads those in keys: the big-endian magnitude, with any leading zeros dropped. A negative number
 * is `malformed`, and one above 16,384 bits is `limit-exceeded`.
 */
export const unsignedMpint: Codec<Uint8Array> = {
  read: (reader) => reader.atomically(readMagnitude),
  write: (writer, magnitude) => writer.writePrefixed(signedMagnitude, magnitude),
};

/** Writing the sign byte apart leaves no widened copy of a secret behind. */
const signedMagnitude: Codec<Uint8Array> = {
  read: rest.read,
  write(writer, magnitude) {
    requireBytes(magnitude);
    const trimmed = requireSize(trimZeros(magnitude));
    if (isNegative(trimmed)) writer.writeByte(0);
    writer.writeBytes(trimmed);
  },
};

function readMagnitude(reader: Reader): Uint8Array {
  const bytes = binary.read(reader);
  if (isNegative(bytes)) throw new SshwireError('malformed', 'the number is negative');
  return trimZeros(requireSize(bytes));
}

function fromTwosComplement(bytes: Uint8Array): bigint {
  const signFill = isNegative(bytes.subarray(1)) ? 0xff : 0;
  if (bytes[0] === signFill) throw new SshwireError('malformed', 'the number has a surplus leading byte');
  return BigInt.asIntN(bytes.length * 8, toBigInt(bytes));
}

function toTwosComplement(value: bigint): Uint8Array {
  if (typeof value !== 'bigint') throw wrongType('a bigint', value);
  if (value >= 0n) return withSignByte(fromBigInt(value));
  const inverse = withSignByte(fromBigInt(~value));
  return padStart(inverse, 1).map((byte) => ~byte);
}

function isNegative(bytes: Uint8Array): boolean {
  return (bytes[0] ?? 0) >= 0x80;
}

function requireSize(bytes: Uint8Array): Uint8Array {
  if (bytes.length <= MAX_MAGNITUDE_BYTES + (bytes[0] === 0 ? 1 : 0)) return bytes;
  throw new SshwireError('limit-exceeded', `the number is longer than the limit of ${MAX_MAGNITUDE_BYTES * 8} bits`);
}
