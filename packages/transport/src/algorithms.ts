import { SshwireError } from '@sshwire/wire';
import { quoteName, requireKnownMembers } from '@sshwire/wire/support';
import { hasGcm } from '#backend';
import { CIPHERS, MACS } from './ciphers/table.js';
import { KEY_ALGORITHMS } from './kex/host-key.js';
import { METHODS } from './kex/table.js';
import type { TransportOptions } from './options.js';

/** The names that a client offers, each list in its order of preference. */
export interface Algorithms {
  readonly kex: readonly string[];
  readonly hostKey: readonly string[];
  readonly cipher: readonly string[];
  readonly mac: readonly string[];
  /** What the user's keys may sign with. */
  readonly userKey: readonly string[];
}

const LEGACY = /sha1|cbc|^ssh-(?:rsa|dss)/;

function listsOf(isWanted: (name: string) => boolean): Algorithms {
  const among = (names: readonly string[]): readonly string[] => Object.freeze(names.filter(isWanted));
  const keys = among(KEY_ALGORITHMS);
  return Object.freeze({
    kex: among(Object.keys(METHODS)),
    hostKey: keys,
    cipher: among(Object.keys(CIPHERS)),
    mac: among(Object.keys(MACS)),
    userKey: keys,
  });
}

/** What is offered unless you say otherwise. */
export const DEFAULT_ALGORITHMS: Algorithms = listsOf((name) => !LEGACY.test(name));

/** SHA-1, DSA and CBC, for old network gear. They are offered only if you name them. */
export const LEGACY_ALGORITHMS: Algorithms = listsOf((name) => LEGACY.test(name));

/** The given lists in place of the default ones. An unknown name, or an empty list, is `invalid-argument`. */
export function chosenAlgorithms(given: TransportOptions['algorithms'] = {}): Algorithms {
  requireKnownMembers(given, Object.keys(DEFAULT_ALGORITHMS));
  function chosen(kind: keyof Algorithms): readonly string[] {
    const names = given[kind] ?? DEFAULT_ALGORITHMS[kind];
    const known = [...DEFAULT_ALGORITHMS[kind], ...LEGACY_ALGORITHMS[kind]];
    if (!Array.isArray(names) || names.length === 0)
      throw new SshwireError('invalid-argument', `algorithms.${kind} must be a list of one or more names`);
    const unknown = names.filter((name) => !known.includes(name));
    if (unknown.length === 0) return names;
    throw new SshwireError(
      'invalid-argument',
      `algorithms.${kind} has ${quoteName(unknown[0])}; use ${known.join(', ')}`,
    );
  }
  const cipher = chosen('cipher').filter((name) => hasGcm() || !name.includes('-gcm'));
  // CBC must not be paired with encrypt-then-MAC, and only the order of our list can steer that.
  const rank = (name: string): number =>
    Number(MACS[name]?.isEncryptThenMac && cipher.some((each) => each.endsWith('-cbc')));
  const mac = chosen('mac').toSorted((left, right) => rank(left) - rank(right));
  return { kex: chosen('kex'), hostKey: chosen('hostKey'), cipher, mac, userKey: chosen('userKey') };
}
