import { SshwireError } from '@sshwire/wire';
import { decodeText } from '@sshwire/wire/bytes';
import { attempt } from '@sshwire/wire/support';
import { requireInput, type TextInput } from '../input.js';
import { MAX_ITEM_LENGTH, requireWithin } from '../limits.js';

const DAMAGE = ['malformed', 'truncated', 'trailing-data'];

/** Gives `read` the lines of the input without their final blanks. An error about damage names the reader that does repair. */
export function readExactly<T>(input: TextInput, repairer: string, read: (lines: string[]) => T): T {
  requireInput(input);
  requireWithin(MAX_ITEM_LENGTH, input.length, 'the input');
  const lines = (typeof input === 'string' ? input : decodeText(input)).split('\n').map(withoutFinalBlanks);
  const result = attempt(() => read(lines.slice(0, lines.findLastIndex(Boolean) + 1)));
  if (!(result instanceof SshwireError)) return result;
  if (!DAMAGE.includes(result.code)) throw result;
  const reason = `${result.reason}; this exact reader repairs nothing, while ${repairer} repairs common damage`;
  throw new SshwireError(result.code, reason, result);
}

function withoutFinalBlanks(line: string): string {
  let end = line.length;
  while (end > 0 && ' \t\r'.includes(line.charAt(end - 1))) end--;
  return line.slice(0, end);
}
