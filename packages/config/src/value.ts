import { SshwireError } from '@sshwire/wire';
import { spellingOf } from './keywords/names.js';

/** One word, or the words of a line, such as a forward's two ends. For a command it is the rest of the line. */
export type KeywordValue = string | number | boolean | readonly string[];

export function entryOf(keyword: string, value: KeywordValue): { keyword: string; values: readonly string[] } {
  if (/^(?:host|match)$/i.test(keyword))
    throw new SshwireError('invalid-argument', `${keyword} would start another block`);
  if (typeof value === 'number' && !Number.isFinite(value))
    throw new SshwireError('invalid-argument', `the value of ${keyword} is ${value}`);
  const words =
    typeof value === 'boolean'
      ? [value ? 'yes' : 'no']
      : typeof value === 'object'
        ? value
        : [typeof value === 'number' ? String(value) : value];
  return { keyword: spellingOf(keyword), values: words };
}
