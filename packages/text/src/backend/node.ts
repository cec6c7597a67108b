import { Buffer } from 'node:buffer';

export function toBase64(bytes: Uint8Array): string {
  return withPooled(Buffer.from(bytes), (pooled) => pooled.toString('base64'));
}

export function fromBase64(text: string): Uint8Array {
  return withPooled(Buffer.from(text, 'base64'), (pooled) => new Uint8Array(pooled));
}

/** Small buffers share their memory with the rest of the process, so nothing may stay in one or point into one. */
function withPooled<T>(pooled: Buffer, use: (pooled: Buffer) => T): T {
  const result = use(pooled);
  Uint8Array.prototype.fill.call(pooled, 0);
  return result;
}
