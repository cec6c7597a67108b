import { SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';
import { parseUri } from '../keywords/jumps.js';
import type { Jump } from '../settings.js';

// Both may end up in a shell command, by way of a token.
const UNSAFE_HOST = /^-|['`";&<>|(){}$\\,\s\p{Cc}]/u;
const UNSAFE_USER = /^-|['`";&<>|(){}\p{Cc}]|\s-|\\$/u;

export function parseDestination(text: string): Jump {
  if (typeof text !== 'string')
    throw new SshwireError('invalid-argument', 'expected a destination such as [user@]host');
  const at = text.lastIndexOf('@');
  const destination = parseUri(text) ?? {
    host: text.slice(at + 1),
    user: at < 0 ? undefined : text.slice(0, at),
    port: undefined,
  };
  if (destination.host === '' || destination.user === '' || UNSAFE_HOST.test(destination.host))
    throw new SshwireError(
      'invalid-argument',
      `${quoteName(text)} is not a destination; a host is a name without shell characters`,
    );
  return destination;
}

export function requireSafeUser(user: string): string {
  if (typeof user === 'string' && !UNSAFE_USER.test(user)) return user;
  throw new SshwireError('invalid-argument', `the user ${quoteName(user)} holds a character that a shell would act on`);
}
