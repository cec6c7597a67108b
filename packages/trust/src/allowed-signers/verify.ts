import { isCertificate, type KeyOrCertificate, plainKeyOf } from '@sshwire/certs';
import { describeTime, matchesPattern, matchPatternList, toSeconds } from '@sshwire/certs/match';
import {
  requireKeyStrength,
  requireName,
  requireNotRevoked,
  requirePolicy,
  requireValidCertificate,
} from '@sshwire/certs/rules';
import { fingerprint } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import { attemptCheck, quoteName, refuseSlips } from '@sshwire/wire/support';
import { firstPassing } from '../lines/first-passing.js';
import { identityOf } from '../lines/key-field.js';
import { entriesOf, type Numbered } from '../lines/trust-file.js';
import { type AllowedSigner, type AllowedSigners, linesWithKey } from './file.js';

/** Who signed, and when. */
export interface SignerQuery {
  /** The signature's certificate if it has one, and else its key. */
  readonly key: KeyOrCertificate;
  /** By default, the present. git uses the time in the commit. */
  readonly now?: Date | undefined;
  /** If given, lines for other namespaces are passed over. */
  readonly namespace?: string | undefined;
}

export interface SignerClaim extends SignerQuery {
  /** The identity to check, such as an e-mail address. */
  readonly principal: string;
  readonly namespace: string;
  /** Such as `(key) => isRevoked(krl, key)`. */
  readonly isRevoked?: ((key: KeyOrCertificate) => boolean) | undefined;
}

const QUERY_NAMES = ['key', 'namespace', 'now'];

/** Whether `verifyAllowedSigner` would pass. It throws only for a wrong argument, or if the platform cannot check. */
export function isAllowedSigner(file: AllowedSigners, claim: SignerClaim): boolean {
  return passes(() => verifyAllowedSigner(file, claim));
}

/**
 * Returns the line that lets a key sign as `principal`, as `ssh-keygen -Y verify` decides. It throws `untrusted` if no line
 * has the key, and else the first such line's reason: `wrong-principal`, `wrong-namespace`, `not-yet-valid`, `expired`, or for
 * a certificate also `bad-signature` and `wrong-role`. Like OpenSSH here, it does not look at critical options.
 */
export function verifyAllowedSigner(file: AllowedSigners, claim: SignerClaim): AllowedSigner & Numbered {
  requirePolicy(claim, ['principal', ...QUERY_NAMES]);
  const principal = requireName(claim.principal, 'a principal');
  requireName(claim.namespace, 'a namespace');
  function check(entry: AllowedSigner & Numbered): AllowedSigner & Numbered {
    if (
      matchPatternList(principal, entry.principals) !== 'match' ||
      !(certifiedNames(entry, claim)?.includes(principal) ?? true)
    ) {
      throw new SshwireError('wrong-principal', `the key may not sign as ${quoteName(principal)}`);
    }
    requireInForce(entry, claim);
    return entry;
  }
  const lines = linesFor(file, claim.key);
  requireNotRevoked(claim, claim.key);
  return firstPassing(lines, check, () => `no line allows the key ${fingerprint(plainKeyOf(claim.key))}`);
}

/**
 * Whom a key may be, by the first line that is in force for it, as `ssh-keygen -Y find-principals` says. These are names to
 * try with `isAllowedSigner`, not a verdict. It throws as that does.
 */
export function findPrincipals(file: AllowedSigners, query: SignerQuery): string[] {
  refuseSlips(query, { names: QUERY_NAMES });
  for (const entry of linesFor(file, query.key)) {
    // OpenSSH stops reading the list at an empty name.
    const patterns = entry.principals.slice(0, [...entry.principals, ''].indexOf(''));
    const certified = certifiedNames(entry, query);
    const names = certified
      ? patterns.flatMap((pattern) => certified.filter((name) => matchesPattern(name, pattern)))
      : patterns;
    if (names.length > 0 && passes(() => requireInForce(entry, query))) return names;
  }
  return [];
}

/** The principals field of each line that a name matches, as `ssh-keygen -Y match-principals` says. It judges no key. */
export function matchPrincipals(file: AllowedSigners, principal: string): string[] {
  requireName(principal, 'a principal');
  return entriesOf(file, 'allowed_signers').flatMap(({ principals }) =>
    matchPatternList(principal, principals) === 'match' ? principals.join(',') : [],
  );
}

function linesFor(file: AllowedSigners, key: KeyOrCertificate): (AllowedSigner & Numbered)[] {
  const own = identityOf(key);
  const authority = isCertificate(key) ? identityOf(key.signatureKey) : '';
  return linesWithKey(entriesOf(file, 'allowed_signers'), own, authority).filter(
    (entry) => identityOf(entry.key) === (entry.options.certAuthority ? authority : own),
  );
}

function certifiedNames({ options }: AllowedSigner, { key }: SignerQuery): readonly string[] | undefined {
  return options.certAuthority && isCertificate(key) ? key.principals : undefined;
}

function requireInForce({ options }: AllowedSigner, { key, namespace, now = new Date() }: SignerQuery): void {
  if (namespace !== undefined && matchPatternList(namespace, options.namespaces ?? ['*']) !== 'match') {
    throw new SshwireError('wrong-namespace', `the key may not sign in the namespace ${quoteName(namespace)}`);
  }
  const seconds = toSeconds(now);
  const { validAfter, validBefore } = options;
  if (validAfter && seconds < toSeconds(validAfter)) {
    throw new SshwireError('not-yet-valid', `the key may not sign until ${describeTime(toSeconds(validAfter))}`);
  }
  if (validBefore && seconds > toSeconds(validBefore)) {
    throw new SshwireError('expired', `the key could sign only until ${describeTime(toSeconds(validBefore))}`);
  }
  if (!options.certAuthority || !isCertificate(key)) return;
  requireKeyStrength(key.signatureKey, {});
  requireValidCertificate(key, 'user', now);
}

function passes(check: () => unknown): boolean {
  return !(attemptCheck(check) instanceof SshwireError);
}
