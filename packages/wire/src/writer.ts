import { requireBytes, requireInRange, requireString, wrongType } from './arguments.js';
import { encodeText } from './bytes/text.js';
import type { Codec } from './codec.js';
import { locate, pathStep, SshwireError } from './error.js';

const INITIAL_CAPACITY = 1024;

/** A growing buffer of big-endian bytes. A value that does not fit its type is `malformed`, never wrapped. */
export class Writer {
  #buffer = new Uint8Array(INITIAL_CAPACITY);
  #offset = 0;
  #length = 0;

  /** Where the next write goes. Set it back to overwrite; setting it past `length` is `malformed`. */
  get offset(): number {
    return this.#offset;
  }

  set offset(offset: number) {
    requireInRange(offset, 0, this.#length);
    this.#offset = offset;
  }

  /** How many bytes the writer holds. */
  get length(): number {
    return this.#length;
  }

  writeByte(value: number): void {
    this.#writeUnsigned(value, 8);
  }

  writeUint16(value: number): void {
    this.#writeUnsigned(value, 16);
  }

  writeUint32(value: number): void {
    this.#writeUnsigned(value, 32);
  }

  writeUint64(value: bigint): void {
    if (typeof value !== 'bigint') throw wrongType('a bigint', value);
    if (BigInt.asUintN(64, value) !== value) throw new SshwireError('malformed', `${value} is not from 0 to 2^64-1`);
    this.writeUint32(Number(value >> 32n));
    this.writeUint32(Number(value & 0xffff_ffffn));
  }

  writeBytes(bytes: Uint8Array): void {
    requireBytes(bytes);
    const start = this.#advance(bytes.length);
    this.#buffer.set(bytes, start);
  }

  /** The inverse of `Reader.readText`. A lone surrogate that stands for no byte is `malformed`. */
  writeText(text: string): void {
    requireString(text);
    const start = this.#advance(text.length);
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code >= 0x80) {
        this.#offset = start;
        this.writeBytes(encodeText(text));
        return;
      }
      this.#buffer[start + index] = code;
    }
  }

  /** Writes a value under the name or index that errors give it. */
  writeField<T>(name: string | number, codec: Codec<T>, value: T): void {
    try {
      codec.write(this, value);
    } catch (error) {
      throw locate(error, { path: pathStep(name) });
    }
  }

  /** Writes a value, then fills in its length before it. A length too large for the prefix is `limit-exceeded`. */
  writePrefixed<T>(codec: Codec<T>, value: T, bits: 8 | 16 | 32 = 32): void {
    const prefixOffset = this.#advance(bits / 8);
    const start = this.#offset;
    codec.write(this, value);
    const length = this.#offset - start;
    if (length > largest(bits)) {
      throw new SshwireError('limit-exceeded', `${length} bytes do not fit a length prefix of ${bits} bits`);
    }
    this.#offset = prefixOffset;
    this.#writeUnsigned(length, bits);
    this.#offset = start + length;
  }

  /** A copy of everything written. */
  toBytes(): Uint8Array {
    return this.#buffer.slice(0, this.#length);
  }

  /** Everything written, as a view that the next write or `clear` changes. */
  toView(): Uint8Array {
    return this.#buffer.subarray(0, this.#length);
  }

  /** Zeroes what was written, and starts again. */
  clear(): void {
    this.#buffer.fill(0, 0, this.#length);
    this.#offset = 0;
    this.#length = 0;
  }

  #writeUnsigned(value: number, bits: number): void {
    requireInRange(value, 0, largest(bits));
    let index = this.#advance(bits / 8);
    for (let shift = bits - 8; shift >= 0; shift -= 8) this.#buffer[index++] = value >>> shift;
  }

  /** Makes room for `size` bytes, moves past them, and returns where they start. */
  #advance(size: number): number {
    const start = this.#offset;
    this.#offset += size;
    if (this.#offset > this.#buffer.length) {
      const larger = new Uint8Array(Math.max(this.#offset, this.#buffer.length * 2));
      larger.set(this.#buffer);
      // The old buffer may hold a private key.
      this.#buffer.fill(0);
      this.#buffer = larger;
    }
    if (this.#offset > this.#length) this.#length = this.#offset;
    return start;
  }
}

function largest(bits: number): number {
  return -1 >>> (32 - bits);
}
