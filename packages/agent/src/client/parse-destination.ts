import { SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';
import type { Destination, Hop } from '../messages/constraints.js';

const DESTINATION = /^(?:([^\s@>]+)>)?(?:([^\s@>]+)@)?([^\s@>]+)$/;

/**
 * Reads what `ssh-add -h` takes: `[user@]host`, or `from>[user@]host` for a forwarded agent. Other text is `malformed`, and a
 * host without keys is `untrusted`.
 *
 * @param keysOf A host's keys and CAs, usually from known_hosts.
 */
export function parseDestination(text: string, keysOf: (host: string) => Hop['keys']): Destination {
  const [, from, user = '', to] = DESTINATION.exec(text) ?? [];
  if (!to) throw new SshwireError('malformed', `${quoteName(text)} is not [user@]host or host>[user@]host`);
  function hop(host: string, user: string): Hop {
    const keys = keysOf(host);
    if (keys.length > 0) return { user, host, keys };
    throw new SshwireError('untrusted', `no key is known for the host ${quoteName(host)}`);
  }
  return { from: from ? hop(from, '') : { user: '', host: '', keys: [] }, to: hop(to, user) };
}
