import type { HostSettings } from '@sshwire/config';
import type { Scope } from '@sshwire/wire/stream';
import type { Account, SharedOptions } from './options.js';

/** One host to log in to: the destination, or a jump. */
export interface Hop {
  readonly settings: HostSettings;
  readonly options: SharedOptions;
  readonly scope: Scope;
}

/** ssh waits without end. This leaves time for a person to approve the login on a phone, or to sign in for a ProxyCommand. */
export const STALL_MILLISECONDS = 300_000;

/** Who logs in where. Never fails. */
export function accountOf({ settings: { user, hostName, port } }: Hop): Account {
  return { user, host: hostName, port };
}

/** What messages call the host. Never fails. */
export function nameOf({ settings: { hostName, port } }: Hop): string {
  return port === 22 ? hostName : `${hostName} port ${port}`;
}

/** Waits for a step that no person takes part in. It rejects with `timeout` after ConnectTimeout. */
export function promptly<T>(hop: Hop, answer: Promise<T>, who: string = nameOf(hop)): Promise<T> {
  const timeout = (hop.settings.connectTimeout ?? 0) * 1000 || STALL_MILLISECONDS;
  return hop.scope.wait(answer, { timeout, what: `${who} did not answer` });
}

/** Waits for the host once it has sent its version, where ConnectTimeout has ended. It rejects with `timeout` if the host stalls. */
export function answerOf<T>(hop: Hop, answer: Promise<T>): Promise<T> {
  return hop.scope.wait(answer, { timeout: STALL_MILLISECONDS, what: `${nameOf(hop)} did not answer` });
}
