import { isBytes } from '@sshwire/wire/bytes';
import { decodeDigits, decodedLength } from './digits.js';

/** V8 keeps arrays up to this length in its heap. They are quick to make, but slow to hand to Node. */
const LARGEST_ON_HEAP = 64;

export function toBase64(bytes: Uint8Array): string {
  if (bytes.length > LARGEST_ON_HEAP && isBytes(bytes))
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64');
  const pooled = Buffer.from(bytes);
  const text = pooled.toString('base64');
  Uint8Array.prototype.fill.call(pooled, 0);
  return text;
}

/** Perhaps a view of memory that the whole process shares. Nothing unless the text is exactly what `toBase64` would write. */
export function fromBase64(text: string): Uint8Array | undefined {
  const length = decodedLength(text);
  if (length === undefined) return undefined;
  if (length <= LARGEST_ON_HEAP) return decodeDigits(text, length);
  // Node takes these for digits. Any other stray it skips, which leaves the result short.
  if (text.includes('-') || text.includes('_') || /[^\0-\xff]/.test(text)) return undefined;
  const pooled = Buffer.from(text, 'base64');
  const view = new Uint8Array(pooled.buffer, pooled.byteOffset, pooled.length);
  if (view.length === length) return view;
  view.fill(0);
  return undefined;
}

/** How many bytes of lasting objects the heap holds before Node aborts. */
export function heapLimit(): number {
  // V8 counts its space for short-lived objects too, which grew in version 13.
  const young = (Number.parseInt(process.versions.v8, 10) < 13 ? 48 : 192) * 2 ** 20;
  const limit = process.getBuiltinModule?.('node:v8').getHeapStatistics().heap_size_limit ?? Infinity;
  return Math.max(limit - young, limit / 4);
}
