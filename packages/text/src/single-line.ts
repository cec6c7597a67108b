import { SshwireError } from '@sshwire/wire';

/** Returns a value that is about to go into a line or a header. A line break or NUL in it is `malformed`. */
export function requireSingleLine(value: string, what: string): string {
  if (typeof value !== 'string') throw new SshwireError('invalid-argument', `${what} must be a string`);
  if (/[\r\n\0]/.test(value)) throw new SshwireError('malformed', `${what} holds a line break or NUL; remove it`);
  return value;
}

export function requireMatch(pattern: RegExp, value: string, what: string): string {
  if (typeof value === 'string' && pattern.test(value)) return value;
  throw new SshwireError('malformed', `${what} is empty, too long or holds a character that does not belong`);
}
