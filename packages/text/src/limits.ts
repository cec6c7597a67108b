import { SshwireError } from '@sshwire/wire';

const MEBIBYTE = 1024 * 1024;

/** For a line, a block, and a file that should hold one key. The largest real key takes about 13 kB. */
export const MAX_ITEM_LENGTH: number = MEBIBYTE;

/** For text that is held whole: room for a list of a million Ed25519 keys. */
export const MAX_TEXT_LENGTH: number = 128 * MEBIBYTE;

export function requireWithin(limit: number, length: number, what: string, line?: number): void {
  if (length <= limit) return;
  throw new SshwireError('limit-exceeded', `${what} is longer than the limit of ${limit / MEBIBYTE} MiB`, { line });
}
