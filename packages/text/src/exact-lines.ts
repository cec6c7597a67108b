import { SshwireError } from '@sshwire/wire';
import { decodeText } from '@sshwire/wire/bytes';
import { requireHeapFor } from './heap.js';
import { requireInput, type TextInput } from './input.js';
import { MAX_ITEM_LENGTH, requireWithin } from './limits.js';

const MAX_LINES = 2_000_000;

/**
 * A file's lines as OpenSSH sees them: split at LF alone, with nothing repaired, so that joining them gives the file back.
 * More than 128 MiB or `maxLines` lines, or a line above 1 MiB, is `limit-exceeded`.
 *
 * @param sizeWhenParsed How much memory the caller will need for so many lines. More than Node's heap holds is `limit-exceeded` too.
 */
export function splitExactLines(
  input: TextInput,
  maxLines: number = MAX_LINES,
  sizeWhenParsed?: (lines: number) => number,
): string[] {
  requireInput(input);
  // The limits come first, while nothing has been allocated.
  let line = 1;
  for (let start = 0; start < input.length; line++) {
    const next = typeof input === 'string' ? input.indexOf('\n', start) : input.indexOf(0x0a, start);
    const end = next < 0 ? input.length : next;
    if (line > maxLines)
      throw new SshwireError('limit-exceeded', `the file has more than the limit of ${maxLines} lines`);
    requireWithin(MAX_ITEM_LENGTH, end - start, 'a line', line);
    start = end + 1;
  }
  if (sizeWhenParsed) requireHeapFor(sizeWhenParsed(line));
  return (typeof input === 'string' ? input : decodeText(input)).split('\n');
}
