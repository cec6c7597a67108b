import { SshwireError } from '@sshwire/wire';
import { requireOptions } from '@sshwire/wire/support';

/** A blocklist, or more keys, in the place of the options would be ignored. */
export function requireNoList(options: object, advice: string): void {
  if (Symbol.iterator in requireOptions(options))
    throw new SshwireError('invalid-argument', `a list was given as the options; ${advice}`);
}
