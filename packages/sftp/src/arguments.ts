import { SshwireError } from '@sshwire/wire';
import { encodeText } from '@sshwire/wire/bytes';
import { requireBytes } from '@sshwire/wire/support';
import type { Attributes } from './protocol/attributes.js';

/** Returns a size, an offset or a mode. */
export function whole(name: string, value: number, least = 0): number {
  if (Number.isSafeInteger(value) && value >= least) return value;
  throw new SshwireError('invalid-argument', `${name} must be a whole number, ${least} or more`);
}

export function bytesOf(data: Uint8Array | string): Uint8Array {
  if (typeof data === 'string') return encodeText(data);
  requireBytes(data, 'a string or a Uint8Array', 'invalid-argument');
  return data;
}

/** A number is in seconds, as in `node:fs`. */
export function timesOf(atime: Date | number, mtime: Date | number): Attributes {
  const seconds = (time: Date | number): number => Math.floor(typeof time === 'number' ? time : Number(time) / 1000);
  return { times: { atime: seconds(atime), mtime: seconds(mtime) } };
}
