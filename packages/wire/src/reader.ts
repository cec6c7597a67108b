import { requireBytes, requireInRange } from './arguments.js';
import { decodeTextAt } from './bytes/text.js';
import type { Codec } from './codec.js';
import { locate, pathStep, SshwireError } from './error.js';

const DEFAULT_MAX_LENGTH = 1_048_575;
// An empty array is the slowest of all small ones to make, and has nothing in it to change.
const EMPTY = new Uint8Array();

export interface ReadOptions {
  /** The largest length or count that a prefix may announce. The default is 1,048,575. */
  readonly maxLength?: number | undefined;
}

/**
 * A bounds-checked cursor over big-endian bytes. Reading past the end is `truncated`, and a failed read leaves the
 * offset where it was. Bytes come back as views of the input, except from `readCopy`.
 */
export class Reader {
  readonly maxLength: number;
  readonly #bytes: Uint8Array;
  #offset = 0;
  #start = 0;
  #end: number;

  constructor(bytes: Uint8Array, options?: ReadOptions) {
    const maxLength = options?.maxLength === undefined ? DEFAULT_MAX_LENGTH : options.maxLength;
    requireBytes(bytes);
    if (!(maxLength >= 0)) throw new SshwireError('invalid-argument', 'maxLength must be zero or more');
    // Views of a Node buffer would be buffers too, whose slice() does not copy.
    this.#bytes =
      bytes.constructor === Uint8Array ? bytes : new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#end = bytes.length;
    this.maxLength = maxLength;
  }

  /** Bytes from the start of the whole input. Setting it outside the current field is `malformed`. */
  get offset(): number {
    return this.#offset;
  }

  set offset(offset: number) {
    requireInRange(offset, this.#start, this.#end);
    this.#offset = offset;
  }

  /** Bytes left in the current field. */
  get remaining(): number {
    return this.#end - this.#offset;
  }

  readByte(): number {
    return this.#readUnsigned(1);
  }

  readUint16(): number {
    return this.#readUnsigned(2);
  }

  readUint32(): number {
    // Written out, as every length comes this way.
    const at = this.#advance(4);
    const bytes = this.#bytes;
    return (
      (((bytes[at] ?? 0) << 24) | ((bytes[at + 1] ?? 0) << 16) | ((bytes[at + 2] ?? 0) << 8) | (bytes[at + 3] ?? 0)) >>>
      0
    );
  }

  readUint64(): bigint {
    this.#require(8);
    const high = this.readUint32();
    const low = BigInt(this.readUint32());
    return high === 0 ? low : (BigInt(high) << 32n) | low;
  }

  readBytes(length: number): Uint8Array {
    return this.#bytes.subarray(this.#advance(length), this.#offset);
  }

  /** As `readBytes`, but a copy that later changes to the input cannot reach. */
  readCopy(length: number): Uint8Array {
    return length === 0 ? EMPTY : this.#bytes.slice(this.#advance(length), this.#offset);
  }

  /** The next bytes as UTF-8, in which any other byte becomes one of U+DC80…U+DCFF. */
  readText(length: number): string {
    return decodeTextAt(this.#bytes, this.#advance(length), length);
  }

  /** Moves past these bytes if they come next, and says whether it did. Its time shows where they differ. */
  skip(expected: Uint8Array): boolean {
    const { length } = expected;
    const start = this.#offset;
    const bytes = this.#bytes;
    if (length > this.#end - start) return false;
    for (let index = 0; index < length; index++) if (bytes[start + index] !== expected[index]) return false;
    this.#offset += length;
    return true;
  }

  /** Reads a length prefix, and checks that so many bytes follow. Above `maxLength` it is `limit-exceeded`. */
  readLength(bits: 8 | 16 | 32 = 32): number {
    const offset = this.#offset;
    const length = bits === 32 ? this.readUint32() : this.#readUnsigned(bits / 8);
    const { remaining, maxLength } = this;
    if (length <= remaining && length <= maxLength) return length;
    this.#offset = offset;
    if (length <= maxLength) throw cutShort(length, remaining, offset);
    // The length stays out of the message: in a damaged private key, those four bytes could be secret.
    throw new SshwireError('limit-exceeded', `a length prefix is above the limit of ${maxLength}`, { offset });
  }

  /** Reads a value without moving on. */
  peek<T>(codec: Codec<T>): T {
    const offset = this.#offset;
    try {
      return codec.read(this);
    } finally {
      this.#offset = offset;
    }
  }

  /** Runs a read of several steps. If it fails, the offset goes back, and an error without an offset gains this one. */
  atomically<T>(read: (reader: Reader) => T): T {
    const offset = this.#offset;
    try {
      return read(this);
    } catch (error) {
      this.#offset = offset;
      throw error instanceof SshwireError && error.offset === undefined ? error.at({ offset }) : error;
    }
  }

  /** Reads a value under the name or index that errors and `explain` give it. */
  readField<T>(name: string | number, codec: Codec<T>): T {
    const offset = this.#offset;
    try {
      return codec.read(this);
    } catch (error) {
      this.#offset = offset;
      throw locate(error, { path: pathStep(name), offset });
    }
  }

  /** Reads a value that fills exactly the next `length` bytes, and cannot see beyond them. */
  readNested<T>(length: number, codec: Codec<T>): T {
    this.#require(length);
    const outerStart = this.#start;
    const outerEnd = this.#end;
    this.#start = this.#offset;
    this.#end = this.#offset + length;
    try {
      const value = codec.read(this);
      this.requireEnd();
      return value;
    } catch (error) {
      this.#offset = this.#start;
      throw error;
    } finally {
      this.#start = outerStart;
      this.#end = outerEnd;
    }
  }

  /** Throws `trailing-data` unless the current field has been read to its end. */
  requireEnd(): void {
    if (this.remaining === 0) return;
    throw new SshwireError('trailing-data', `the data should end here, but has ${count(this.remaining)} more`, {
      offset: this.#offset,
    });
  }

  #readUnsigned(size: number): number {
    this.#require(size);
    let value = 0;
    for (let left = size; left > 0; left--) value = value * 256 + (this.#bytes[this.#offset++] ?? 0);
    return value;
  }

  /** Moves past `length` bytes, and returns where they start. */
  #advance(length: number): number {
    this.#require(length);
    this.#offset += length;
    return this.#offset - length;
  }

  #require(length: number): void {
    if (length >>> 0 === length && length <= this.#end - this.#offset) return;
    requireInRange(length, 0, Number.MAX_SAFE_INTEGER);
    throw cutShort(length, this.remaining, this.#offset);
  }
}

function cutShort(needed: number, left: number, offset: number): SshwireError {
  return new SshwireError('truncated', `the data is cut short: ${count(needed)} needed, ${left} left`, { offset });
}

function count(bytes: number): string {
  return bytes === 1 ? '1 byte' : `${bytes} bytes`;
}
