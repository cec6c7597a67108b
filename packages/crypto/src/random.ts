import { provided } from '@sshwire/wire/support';

const MAX_BYTES_PER_CALL = 65_536;

/** Bytes from the platform's secure generator. A runtime without one is `unsupported`. */
export function randomBytes(length: number): Uint8Array {
  provided(globalThis.crypto?.getRandomValues, 'crypto.getRandomValues');
  const bytes = new Uint8Array(length);
  for (let start = 0; start < length; start += MAX_BYTES_PER_CALL) {
    crypto.getRandomValues(bytes.subarray(start, start + MAX_BYTES_PER_CALL));
  }
  return bytes;
}
