const MAX_BYTES_PER_CALL = 65_536;

/** Bytes from the platform's secure generator. Never fails. */
export function randomBytes(length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let start = 0; start < length; start += MAX_BYTES_PER_CALL) {
    crypto.getRandomValues(bytes.subarray(start, start + MAX_BYTES_PER_CALL));
  }
  return bytes;
}
