import { SshwireError } from '../error.js';

const PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

/** Lower-case hexadecimal. Never fails. */
export function toHex(bytes: Uint8Array): string {
  let hex = '';
  for (const byte of bytes) hex += PAIRS[byte];
  return hex;
}

/** The bytes that pairs of hexadecimal digits spell, in either case. Anything else is `malformed`. */
export function fromHex(hex: string): Uint8Array {
  if (hex.length % 2 !== 0 || /[^0-9a-f]/i.test(hex)) {
    throw new SshwireError('malformed', 'expected pairs of hexadecimal digits');
  }
  return new Uint8Array(hex.length / 2).map((_, index) => Number.parseInt(hex.slice(index * 2, index * 2 + 2), 16));
}
