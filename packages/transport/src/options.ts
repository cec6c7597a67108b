import { SshwireError } from '@sshwire/wire';
import { requireKnownMembers, throwIfAborted } from '@sshwire/wire/support';
import type { Algorithms } from './algorithms.js';

export interface TransportOptions {
  /** Lists in place of those of `DEFAULT_ALGORITHMS`. */
  readonly algorithms?: { readonly [Kind in keyof Algorithms]?: Algorithms[Kind] | undefined } | undefined;
  /** Milliseconds that the server has for a key exchange, and for each answer in the login. By default two minutes. */
  readonly timeout?: number | undefined;
  /** When to renew the keys: after so many bytes in one direction, by default 1 GiB, or milliseconds, by default an hour. */
  readonly rekey?: { readonly bytes?: number | undefined; readonly interval?: number | undefined } | undefined;
  /** Cancels connecting. It has no effect afterwards. */
  readonly signal?: AbortSignal | undefined;
}

/** The members of `TransportOptions`. */
export const TRANSPORT_OPTIONS: readonly string[] = ['algorithms', 'timeout', 'rekey', 'signal'];

/** Throws `invalid-argument` for a wrong value, and `aborted` if the signal has fired. */
export function requireTransportOptions({ timeout, rekey = {}, signal }: TransportOptions): void {
  requireKnownMembers(rekey, ['bytes', 'interval']);
  for (const [name, value] of Object.entries({
    timeout,
    'rekey.bytes': rekey.bytes,
    'rekey.interval': rekey.interval,
  })) {
    if (value !== undefined && !(typeof value === 'number' && value > 0))
      throw new SshwireError('invalid-argument', `${name} must be a number above zero, or Infinity`);
  }
  throwIfAborted(signal);
}
