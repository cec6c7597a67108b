/** Adds to a big-endian counter in place. It wraps. */
export function increment(counter: Uint8Array, step: number): void {
  for (let index = counter.length - 1, carry = step; index >= 0 && carry > 0; index--) {
    carry += counter[index] ?? 0;
    counter[index] = carry;
    carry >>>= 8;
  }
}

/** A packet's number, big-endian, at the end of `length` bytes. */
export function sequenceBytes(sequence: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  writeUint32(bytes, length - 4, sequence);
  return bytes;
}

export function writeUint32(bytes: Uint8Array, offset: number, value: number): void {
  for (let index = 0; index < 4; index++) bytes[offset + index] = value >>> (24 - 8 * index);
}

export function readUint32([first = 0, second = 0, third = 0, fourth = 0]: Uint8Array): number {
  return first * 2 ** 24 + (second << 16) + (third << 8) + fourth;
}
