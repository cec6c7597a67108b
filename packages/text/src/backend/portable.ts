// Every runtime has atob and btoa, so they add nothing to a bundle.
export function toBase64(bytes: Uint8Array): string {
  let binary = '';
  for (const byte of bytes) binary += String.fromCharCode(byte);
  return btoa(binary);
}

/** Nothing unless the text is exactly what `toBase64` would write. */
export function fromBase64(text: string): Uint8Array | undefined {
  try {
    const binary = atob(text);
    return btoa(binary) === text
      ? new Uint8Array(binary.length).map((_, index) => binary.charCodeAt(index))
      : undefined;
  } catch {
    return undefined;
  }
}

/** Only Node tells. */
export function heapLimit(): number {
  return Infinity;
}
