import type { Envelope } from '@sshwire/text';
import { type Codec, explain, type Field, SshwireError } from '@sshwire/wire';
import { toHex } from '@sshwire/wire/bytes';
import type { InspectOptions } from './finding.js';

/** One binary field. In order, the rows' own bytes make up the whole. */
export interface FieldRow {
  readonly path: string;
  /** How many fields enclose it. */
  readonly depth: number;
  readonly offset: number;
  /** With its length prefix and everything inside it. */
  readonly length: number;
  /** In hexadecimal, the bytes before its first part, or all if it has none. Null for a secret. */
  readonly hex: string | null;
  /** Its value, if that is text or a number. */
  readonly value?: string;
}

const MAX_EXPLAINED_LENGTH = 2 ** 20;

/** PPK and JWK have no one body. */
export function bodyOf(envelope: Envelope): Uint8Array {
  return 'body' in envelope ? envelope.body : new Uint8Array();
}

/** The `fields` member of a finding, if the caller asked for it and there are bytes to explain. */
export function explained(
  layout: Codec<unknown> | undefined,
  source: Envelope | Uint8Array,
  options: InspectOptions,
): { fields?: readonly FieldRow[] } {
  const bytes = 'length' in source ? source : bodyOf(source);
  if (!options.explain || !layout || bytes.length === 0) return {};
  if (bytes.length > MAX_EXPLAINED_LENGTH)
    throw new SshwireError('limit-exceeded', 'only data of up to 1 MiB can be explained');
  const root = explain(layout, bytes, { maxLength: bytes.length });
  const whole = rowOf(root, bytes, 0);
  const parts = root.children.flatMap((child) => rowsOf(child, bytes, 0));
  if (whole.hex === '') return { fields: parts };
  const headerLength = root.children[0]?.offset;
  return {
    fields: [{ ...whole, path: headerLength ? 'header' : 'data', length: headerLength ?? root.length }, ...parts],
  };
}

function rowsOf(field: Field, bytes: Uint8Array, depth: number): FieldRow[] {
  return [rowOf(field, bytes, depth), ...field.children.flatMap((child) => rowsOf(child, bytes, depth + 1))];
}

function rowOf({ path, offset, length, value, secret, children }: Field, bytes: Uint8Array, depth: number): FieldRow {
  const ownBytes = bytes.subarray(offset, children[0]?.offset ?? offset + length);
  const hex = secret && children.length === 0 ? null : toHex(ownBytes);
  const isScalar = value !== undefined && typeof value !== 'object';
  return { path, depth, offset, length, hex, ...(isScalar && { value: String(value) }) };
}
