import { requireCodec } from './arguments.js';
import type { Codec } from './codec.js';
import { joinPath, pathStep } from './error.js';
import { Reader, type ReadOptions } from './reader.js';

/** Registered, as the codec and the reader may come from two copies of this package. */
const CONCEAL = Symbol.for('sshwire.concealField');

/** One field of a layout as it was found in some bytes. */
export interface Field {
  /** Such as `signatureKey.modulus`; empty for the whole. */
  readonly path: string;
  readonly offset: number;
  /** Bytes taken, any length prefix included. */
  readonly length: number;
  /** Absent if the field is a secret, or holds one. */
  readonly value?: unknown;
  /** Whether the field is a secret, or holds one. */
  readonly secret: boolean;
  readonly children: readonly Field[];
}

/** Decodes `bytes`, and says where each field lies. It fails where `decode` does. */
export function explain<T>(codec: Codec<T>, bytes: Uint8Array, options?: ReadOptions): Field {
  requireCodec(codec);
  const reader = new ExplainingReader(bytes, options);
  const { field } = reader.trace('', () => codec.read(reader));
  reader.requireEnd();
  return field;
}

/** The same layout, but `explain` gives only the place of the field that holds it: no value and no parts. */
export function secret<T>(codec: Codec<T>): Codec<T> {
  return {
    read(reader) {
      Reflect.get(reader, CONCEAL)?.call(reader);
      return codec.read(reader);
    },
    write: (writer, value) => codec.write(writer, value),
  };
}

interface OpenField {
  readonly path: string;
  readonly children: Field[];
  isSecret: boolean;
}

class ExplainingReader extends Reader {
  open: OpenField = { path: '', children: [], isSecret: false };

  [CONCEAL](): void {
    this.open.isSecret = true;
  }

  override readField<T>(name: string | number, codec: Codec<T>): T {
    const path = joinPath(this.open.path, pathStep(name)) ?? '';
    const { field, value } = this.trace(path, () => super.readField(name, codec));
    this.open.children.push(field);
    return value;
  }

  /** A codec may try another layout after one fails, so the fields of the failed one must go. */
  override atomically<T>(read: (reader: Reader) => T): T {
    const { children } = this.open;
    const count = children.length;
    try {
      return super.atomically(read);
    } catch (error) {
      children.length = count;
      throw error;
    }
  }

  override peek<T>(codec: Codec<T>): T {
    return this.trace(this.open.path, () => super.peek(codec)).value;
  }

  trace<T>(path: string, read: () => T): { field: Field; value: T } {
    const { offset, open: parent } = this;
    this.open = { path, children: [], isSecret: false };
    try {
      const value = read();
      const children = this.open.isSecret ? [] : this.open.children;
      const isSecret = this.open.isSecret || children.some((child) => child.secret);
      const field = {
        path,
        offset,
        length: this.offset - offset,
        ...(!isSecret && { value }),
        secret: isSecret,
        children,
      };
      return { field, value };
    } finally {
      this.open = parent;
    }
  }
}
