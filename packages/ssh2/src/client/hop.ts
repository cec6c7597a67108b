import type { HostSettings } from '@sshwire/config';
import type { Account, ConnectOptions } from './options.js';
import type { Scope } from './scope.js';

/** One host to log in to: the destination, or a jump. */
export interface Hop {
  readonly settings: HostSettings;
  readonly options: ConnectOptions;
  readonly scope: Scope;
}

const USUAL_TIMEOUT = 30;

export function accountOf({ settings: { user, hostName, port } }: Hop): Account {
  return { user, host: hostName, port };
}

export function nameOf({ settings: { hostName, port } }: Hop): string {
  return port === 22 ? hostName : `${hostName} port ${port}`;
}

/** Each answer of the host has ConnectTimeout. The time that a person takes is not counted. */
export function answerOf<T>(hop: Hop, answer: Promise<T>, who: string = nameOf(hop)): Promise<T> {
  const seconds = hop.settings.connectTimeout || USUAL_TIMEOUT;
  return hop.scope.wait(answer, { seconds, what: `${who} did not answer` });
}
