// Rules that every kind of verification shares.

import { isSameKey, keyBits, type PublicKey } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import { refuseSlips } from '@sshwire/wire/support';
import type { Certificate } from './certificate.js';
import { isCertificate, type KeyOrCertificate } from './key-or-certificate.js';

const MIN_RSA_BITS = 1024;

/** Whom to trust: a list of keys, or a synchronous test. */
export type TrustAnchors<Detail = Certificate> =
  readonly PublicKey[] | ((key: PublicKey, certificate: Detail) => boolean);

/** A count of seconds from SSH's first year, 1995, until 2242. As milliseconds, that is January to April 1970. */
const SECONDS_AS_MILLISECONDS = { from: 788_918_400, to: 2 ** 33 };

const REVOCATION = {
  words: /^(?!on|.*ur[il]s?$).*(?:revo[kc]|krl)|^crls?$|^(?:deny|block|black)list$|^(?:denied|blocked|banned)keys$/,
  use: 'isRevoked: (key) => isRevoked(krl, key)',
  isHarmless: (value: unknown, policy: object) =>
    !value || (Array.isArray(value) && value.length === 0) || Reflect.get(policy, 'isRevoked') !== undefined,
};

/** `refuseSlips` for a call that decides trust. Each takes `isRevoked`, and besides that these `names`. */
export function requirePolicy(policy: object, names: readonly string[]): void {
  refuseSlips(policy, { names: ['isRevoked', ...names], otherWords: [REVOCATION] });
  // In 1970, nothing has expired yet.
  const now = 'now' in policy && typeof policy.now === 'object' ? Number(policy.now) : 0;
  if (now >= SECONDS_AS_MILLISECONDS.from && now <= SECONDS_AS_MILLISECONDS.to) {
    throw new SshwireError('invalid-argument', 'now seems to be made from seconds, but a Date counts milliseconds');
  }
}

/** Whether the anchors accept a key. Missing anchors, or a test that returns no boolean, are `invalid-argument`. */
export function isAccepted<Detail>(anchors: TrustAnchors<Detail>, key: PublicKey, detail: Detail): boolean {
  if (typeof anchors === 'function') return requireAnswer(anchors(key, detail));
  if (Array.isArray(anchors)) return anchors.some((anchor) => isSameKey(anchor, key));
  throw new SshwireError('invalid-argument', 'say whom to trust, with a list of keys or a function');
}

/** Asks a policy's `isRevoked`, if it has one. Anything but a function that returns a boolean is `invalid-argument`. */
export function isRevokedBy<Key>(
  { isRevoked }: { readonly isRevoked?: ((key: Key) => boolean) | undefined },
  key: Key,
): boolean {
  if (isRevoked === undefined) return false;
  if (typeof isRevoked === 'function') return requireAnswer(isRevoked(key));
  throw new SshwireError('invalid-argument', 'isRevoked must be a function, such as (key) => isRevoked(krl, key)');
}

/** Throws `revoked` where `isRevokedBy` is true. */
export function requireNotRevoked<Key extends KeyOrCertificate>(
  policy: { readonly isRevoked?: ((key: Key) => boolean) | undefined },
  key: Key,
): void {
  if (!isRevokedBy(policy, key)) return;
  throw new SshwireError(
    'revoked',
    `${isCertificate(key) ? 'the certificate, its key or its CA' : 'the key'} has been revoked`,
  );
}

/** What a trust callback returned. Anything but a boolean is `invalid-argument`: a Promise would count as true. */
function requireAnswer(answer: boolean): boolean {
  if (typeof answer === 'boolean') return answer;
  throw new SshwireError('invalid-argument', 'a trust callback must return a boolean, so it cannot be async');
}

/** A principal, host or namespace from the caller. Anything but text of some length is `invalid-argument`. */
export function requireName(name: string | undefined, what: string): string {
  if (typeof name === 'string' && name !== '') return name;
  throw new SshwireError('invalid-argument', `${what} is required`);
}

/** Throws `weak-algorithm` for an RSA key under 1024 bits, unless the caller has opted in. */
export function requireKeyStrength(
  key: PublicKey,
  policy: { readonly allowWeakAlgorithms?: boolean | undefined },
): void {
  const bits = keyBits(key) ?? 0;
  if (key.type !== 'ssh-rsa' || bits >= MIN_RSA_BITS || policy.allowWeakAlgorithms === true) return;
  throw new SshwireError(
    'weak-algorithm',
    `an RSA key of ${bits} bits is below the minimum of ${MIN_RSA_BITS}; make a new key`,
  );
}
