import { SshwireError } from '@sshwire/wire';
import { heapLimit } from '#backend';

const MEBIBYTE = 1024 * 1024;
/** Any heap holds this much. */
const SMALL = 16 * MEBIBYTE;

/** Throws `limit-exceeded` if a file that takes this many bytes once parsed would make Node abort. Elsewhere it never fails. */
export function requireHeapFor(bytes: number): void {
  if (bytes <= SMALL || bytes + SMALL <= heapLimit()) return;
  const needed = Math.ceil((bytes + SMALL) / MEBIBYTE);
  throw new SshwireError(
    'limit-exceeded',
    `the file is too long for the limit on Node's memory; raise that with NODE_OPTIONS=--max-old-space-size=${needed}`,
  );
}
