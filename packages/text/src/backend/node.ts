export function toBase64(bytes: Uint8Array): string {
  const pooled = Buffer.from(bytes);
  const text = pooled.toString('base64');
  Uint8Array.prototype.fill.call(pooled, 0);
  return text;
}

/** A view of memory that the whole process shares, or nothing unless the text is exactly what `toBase64` would write. */
export function fromBase64(text: string): Uint8Array | undefined {
  const pooled = Buffer.from(text, 'base64');
  const view = new Uint8Array(pooled.buffer, pooled.byteOffset, pooled.length);
  // Node skips what it does not understand. Encoding again is the quickest way to notice.
  if (pooled.toString('base64') === text) return view;
  view.fill(0);
  return undefined;
}
