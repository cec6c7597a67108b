import { base64 } from '@scure/base';

export function toBase64(bytes: Uint8Array): string {
  return base64.encode(bytes);
}

/** Nothing unless the text is exactly what `toBase64` would write. */
export function fromBase64(text: string): Uint8Array | undefined {
  try {
    return base64.decode(text);
  } catch {
    return undefined;
  }
}
