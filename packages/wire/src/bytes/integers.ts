import { requireBytes } from '../arguments.js';
import { fromHex, toHex } from './hex.js';

/** The number that big-endian bytes spell. Never fails. */
export function toBigInt(magnitude: Uint8Array): bigint {
  return BigInt(`0x0${toHex(magnitude)}`);
}

/** A number as big-endian bytes with no leading zero; none at all for zero. A negative number is `malformed`. */
export function fromBigInt(value: bigint): Uint8Array {
  const hex = value === 0n ? '' : value.toString(16);
  return fromHex(hex.length % 2 === 0 ? hex : `0${hex}`);
}

/** How many bits a big-endian number needs. Never fails. */
export function bitLength(magnitude: Uint8Array): number {
  const trimmed = trimZeros(magnitude);
  return trimmed.length === 0 ? 0 : trimmed.length * 8 - (Math.clz32(trimmed[0] ?? 0) - 24);
}

/** A view of a big-endian number without its leading zeros. Never fails. */
export function trimZeros(magnitude: Uint8Array): Uint8Array {
  let start = 0;
  while (magnitude[start] === 0) start++;
  return start === 0 ? magnitude : magnitude.subarray(start);
}

/** A copy of a big-endian number, widened with zeros to at least `length` bytes. Never fails. */
export function padStart(magnitude: Uint8Array, length: number): Uint8Array {
  const padded = new Uint8Array(Math.max(length, magnitude.length));
  padded.set(magnitude, padded.length - magnitude.length);
  return padded;
}

/** A magnitude in minimal two's complement. */
export function withSignByte(magnitude: Uint8Array): Uint8Array {
  requireBytes(magnitude);
  const trimmed = trimZeros(magnitude);
  return (trimmed[0] ?? 0) >= 0x80 ? padStart(trimmed, trimmed.length + 1) : trimmed;
}
