import {
  type Certificate,
  type CertificatePolicy,
  isCertificate,
  type KeyOrCertificate,
  type Permissions,
  plainKeyOf,
  type Restrictions,
  type VerifiedCertificate,
  verifyCertificate,
} from '@sshwire/certs';
import { describeTime, isPermittedPeer, toSeconds } from '@sshwire/certs/match';
import { requireName, requireNotRevoked, requirePolicy } from '@sshwire/certs/rules';
import { fingerprint } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';
import { firstPassing } from '../lines/first-passing.js';
import { identityOf } from '../lines/key-field.js';
import { entriesOf, type Numbered } from '../lines/trust-file.js';
import { requireUsableKey } from '../lines/usable-key.js';
import { type AuthorizedKey, type AuthorizedKeys, linesWithKey } from './file.js';
import type { AuthorizedKeyOptions } from './options.js';

/** Someone who wants to log in. */
export interface Login extends Omit<CertificatePolicy, 'authorities' | 'role' | 'principal' | 'isRevoked'> {
  /** What the client offered. That it holds the private half is still for its signature to prove. */
  readonly key: KeyOrCertificate;
  /** The account's name. Certificates need it. */
  readonly user?: string | undefined;
  /** The peer's name for `from=`, only if DNS has confirmed it both ways. */
  readonly hostName?: string | undefined;
  /** Such as `(key) => isRevoked(krl, key)`. */
  readonly isRevoked?: ((key: KeyOrCertificate) => boolean) | undefined;
}

/** The line's restrictions merged with the certificate's. The caller must apply them. */
export interface Authorization
  extends Restrictions,
    Pick<AuthorizedKeyOptions, 'environment' | 'permitOpen' | 'permitListen' | 'tunnel'> {
  /** The line that let the key in. */
  readonly entry: AuthorizedKey & Numbered;
  readonly certificate: VerifiedCertificate | undefined;
}

// `hostname` is usually the server's own, so it passes, while other near misses of `hostName` do not.
const LOGIN_NAMES = ['key', 'user', 'hostName', 'hostname', 'now', 'sourceAddress', 'enforcedOptions'];
const BUILT_IN_OPTIONS = ['force-command', 'verify-required'];

/**
 * Decides as sshd does whether a key or certificate may log in. It throws `untrusted` if no line has the key, and else the
 * first such line's reason: `expired`, `wrong-source-address`, or an error of `verifyCertificate`. A DSA key is
 * `weak-algorithm`. A forced command or `verify-required`, from the line or the certificate, is `unknown-critical-option`
 * unless `enforcedOptions` has `force-command` or `verify-required`.
 */
export function verifyAuthorizedKey(file: AuthorizedKeys, login: Login): Authorization {
  requirePolicy(login, LOGIN_NAMES);
  const { key } = login;
  const listedKey = isCertificate(key) ? key.signatureKey : key;
  const candidates = linesWithKey(entriesOf(file, 'authorized_keys'), identityOf(listedKey)).filter(
    ({ options }) => Boolean(options.certAuthority) === isCertificate(key),
  );
  requireUsableKey(plainKeyOf(key), login);
  requireNotRevoked(login, key);
  const authorization = firstPassing(
    candidates,
    (entry) => authorize(entry, login),
    () => `no line has the ${isCertificate(key) ? 'CA' : 'key'} ${fingerprint(listedKey)}`,
  );
  // Only now, so that what we cannot judge or the caller does not enforce never leads on to a later, freer line.
  for (const entry of candidates.slice(0, candidates.indexOf(authorization.entry) + 1)) requireJudgeable(entry, login);
  requireEnforced(authorization, login);
  return authorization;
}

function authorize(entry: AuthorizedKey & Numbered, login: Login): Authorization {
  const { options } = entry;
  requireNotExpired(options, login);
  requirePermittedPeer(options, login);
  if (options.principals && !options.certAuthority) {
    throw new SshwireError('untrusted', 'principals= denies a key unless the line also has cert-authority');
  }
  const certificate = isCertificate(login.key) ? verifyAgainstLine(login.key, options, login) : undefined;
  const { environment, permitOpen, permitListen, tunnel } = options;
  return {
    entry,
    certificate,
    ...merge(options, certificate),
    ...(environment && { environment }),
    ...(permitOpen && { permitOpen }),
    ...(permitListen && { permitListen }),
    ...(tunnel !== undefined && { tunnel }),
  };
}

function requireNotExpired({ expiryTime }: AuthorizedKeyOptions, { now = new Date() }: Login): void {
  if (!expiryTime || toSeconds(now) <= toSeconds(expiryTime)) return;
  throw new SshwireError('expired', `the key's line expired at ${describeTime(toSeconds(expiryTime))}`);
}

function requirePermittedPeer({ from }: AuthorizedKeyOptions, { sourceAddress, hostName }: Login): void {
  if (!from || (sourceAddress !== undefined && isPermittedPeer(from, sourceAddress, hostName))) return;
  const peer = sourceAddress === undefined ? 'a peer whose address is not given' : quoteName(sourceAddress);
  throw new SshwireError('wrong-source-address', `from= does not permit ${peer}`);
}

function verifyAgainstLine(
  certificate: Certificate,
  { principals }: AuthorizedKeyOptions,
  login: Login,
): VerifiedCertificate {
  // OpenSSH stops reading the list at an empty name.
  const listed = principals?.slice(0, [...principals, ''].indexOf(''));
  const principal = listed
    ? listed.find((name) => certificate.principals.includes(name))
    : requireName(login.user, 'a user');
  if (principal === undefined)
    throw new SshwireError('wrong-principal', "principals= has none of the certificate's principals");
  return verifyCertificate(certificate, {
    now: login.now,
    sourceAddress: login.sourceAddress,
    allowWeakAlgorithms: login.allowWeakAlgorithms,
    allowEmptyPrincipals: login.allowEmptyPrincipals,
    authorities: [certificate.signatureKey],
    role: 'user',
    principal,
    enforcedOptions: [...BUILT_IN_OPTIONS, ...(login.enforcedOptions ?? [])],
  });
}

/** A permission needs both sources; a requirement needs either. */
function merge(options: AuthorizedKeyOptions, certificate: Restrictions | undefined): Restrictions {
  const forceCommand = options.command ?? certificate?.forceCommand;
  if (forceCommand !== (certificate?.forceCommand ?? forceCommand)) {
    throw new SshwireError('untrusted', 'the line and the certificate force different commands');
  }
  const permits = (name: keyof Permissions): boolean =>
    (options[name] ?? !options.restrict) && (certificate?.permissions[name] ?? true);
  return {
    permissions: {
      x11Forwarding: permits('x11Forwarding'),
      agentForwarding: permits('agentForwarding'),
      portForwarding: permits('portForwarding'),
      pty: permits('pty'),
      userRc: permits('userRc'),
    },
    forceCommand,
    touchRequired: (options.touchRequired ?? true) || (certificate?.touchRequired ?? false),
    verifyRequired: (options.verifyRequired ?? false) || (certificate?.verifyRequired ?? false),
  };
}

function requireJudgeable(entry: AuthorizedKey & Numbered, { sourceAddress }: Login): void {
  const { from, permitOpen = [], permitListen = [] } = entry.options;
  if (from && sourceAddress === undefined)
    throw new SshwireError('wrong-source-address', 'from= needs the address of the peer', entry);
  if ([...permitOpen, ...permitListen].some(({ port }) => typeof port === 'string' && port !== '*')) {
    throw new SshwireError('unsupported', 'a port is given by its service name; write its number', entry);
  }
}

function requireEnforced(
  { forceCommand, verifyRequired, entry }: Authorization,
  { enforcedOptions = [] }: Login,
): void {
  const needed = [forceCommand !== undefined && 'force-command', verifyRequired && 'verify-required'];
  const missing = needed.find((name) => name && !(Array.isArray(enforcedOptions) && enforcedOptions.includes(name)));
  if (!missing) return;
  throw new SshwireError(
    'unknown-critical-option',
    `the key comes with ${missing}; apply it, and list it in enforcedOptions`,
    entry,
  );
}
