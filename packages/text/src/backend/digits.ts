const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const VALUES = /* @__PURE__ */ Int8Array.from({ length: 128 }, (_, code) =>
  ALPHABET.indexOf(String.fromCharCode(code)),
);

/** Negative for a character that is no digit. */
function digitAt(text: string, index: number): number {
  return VALUES[text.charCodeAt(index)] ?? -1;
}

/** How many bytes the text holds, if its length, its padding and the unused bits before that are in order. */
export function decodedLength(text: string): number | undefined {
  const last = text.length - 1;
  const padding = text[last] !== '=' ? 0 : text[last - 1] !== '=' ? 1 : 2;
  if (text.length % 4 !== 0 || (padding > 0 && digitAt(text, last - padding) % 4 ** padding !== 0)) return undefined;
  return (text.length / 4) * 3 - padding;
}

/** Nothing unless every character before the padding is a digit. */
export function decodeDigits(text: string, length: number): Uint8Array | undefined {
  const bytes = new Uint8Array(length);
  const digitCount = ((length * 4 + 2) / 3) | 0;
  let [faults, bits] = [0, 0];
  for (let index = 0, at = 0; index < digitCount; index++) {
    const digit = digitAt(text, index);
    faults |= digit;
    bits = (bits << 6) | digit;
    // Each digit but the first of four completes a byte.
    if (index & 3) bytes[at++] = bits >> (6 - 2 * (index & 3));
  }
  if (faults >= 0) return bytes;
  bytes.fill(0);
  return undefined;
}
