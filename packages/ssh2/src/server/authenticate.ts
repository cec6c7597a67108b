import {
  type Certificate,
  type CertificatePolicy,
  isCertificate,
  type KeyOrCertificate,
  keyOrCertificateCodec,
  plainKeyOf,
  verifyCertificate,
} from '@sshwire/certs';
import { requirePolicy } from '@sshwire/certs/rules';
import { algorithmsFor, signedDataCodec } from '@sshwire/client/internal';
import { isValidSignature, type Signature } from '@sshwire/keys';
import { type Authorization, type AuthorizedKeys, type Login, verifyAuthorizedKey } from '@sshwire/trust';
import { decode, SshwireError } from '@sshwire/wire';
import { attemptCheck, quoteName, refuseSlips } from '@sshwire/wire/support';
import type { AuthContext, PublicKeyAuthContext } from 'ssh2';
import { restoreSignature } from './signature.js';

/** Who may log in to the account that `context.username` names. */
export interface LoginPolicy extends Omit<Login, 'key' | 'user'> {
  /** That account's own file. One file for all accounts would let its keys in under any name, unless `user` is given. */
  readonly authorizedKeys?: AuthorizedKeys | undefined;
  /** sshd's TrustedUserCAKeys. */
  readonly authorities?: CertificatePolicy['authorities'] | undefined;
  /** sshd's AuthorizedPrincipalsFile: the principals that `authorities` may vouch for. By default, the account's name. */
  readonly principals?: readonly string[] | undefined;
  /** The only account that there is. */
  readonly user?: string | undefined;
}

/** A login that its signature has proved. The caller must apply the restrictions. */
export interface VerifiedLogin extends Omit<Authorization, 'entry'> {
  readonly user: string;
  readonly key: KeyOrCertificate;
  /** The line of authorized_keys that let the key in, if one did. */
  readonly entry: Authorization['entry'] | undefined;
}

type Grant = Omit<VerifiedLogin, 'user' | 'key'>;

const USER_PRESENT = 0x01;
const USER_VERIFIED = 0x04;
const NAMES = [
  'authorizedKeys',
  'authorities',
  'principals',
  'user',
  'hostName',
  'now',
  'sourceAddress',
  'enforcedOptions',
];

/**
 * Decides a request in an ssh2 server's `authentication` event: accept it if this returns, and reject it if this throws.
 *
 * A client first asks whether a key would do, which proves nothing and returns nothing. Only its signed request returns the
 * facts. It throws as `verifyAuthorizedKey` and `verifyCertificate` do, `bad-signature`, and `unsupported` for another method.
 */
export function authenticate(context: AuthContext, policy: LoginPolicy): VerifiedLogin | undefined {
  requireLoginPolicy(policy);
  if (context?.method !== 'publickey')
    throw new SshwireError('unsupported', `only publickey is decided here, not ${quoteName(context?.method)}`);
  const { username: user } = context;
  if (user !== (policy.user ?? user))
    throw new SshwireError('wrong-principal', `there is no account ${quoteName(user)}`);
  const key = decode(keyOrCertificateCodec, context.key.data);
  const algorithm = signatureAlgorithmOf(context, key, policy);
  // We check a security key's flags ourselves.
  const grant = decide(key, user, {
    ...policy,
    enforcedOptions: ['verify-required', ...(policy.enforcedOptions ?? [])],
  });
  if (!context.signature) return undefined;
  requireFlags(provenSignature(context, context.signature, key, algorithm), grant);
  return { ...grant, user, key };
}

function requireLoginPolicy(policy: LoginPolicy): void {
  requirePolicy(policy, NAMES);
  refuseSlips(policy, {
    names: [],
    otherWords: [
      { words: /^(?:username|account|(?:allow(?:ed)?)?users)$/, use: 'user' },
      { words: /^(?:allowed|authorized)principals$/, use: 'principals' },
    ],
  });
  if (!policy.authorizedKeys && !policy.authorities && !('authorizedKeys' in policy))
    throw new SshwireError('invalid-argument', 'say whom to trust, with authorizedKeys or authorities');
  if (![policy.principals ?? [], policy.enforcedOptions ?? []].every(Array.isArray))
    throw new SshwireError('invalid-argument', 'principals and enforcedOptions must be lists');
}

function signatureAlgorithmOf(context: PublicKeyAuthContext, key: KeyOrCertificate, policy: LoginPolicy): string {
  // ssh2 reports rsa-sha2-256 as ssh-rsa with a hash.
  const hash: unknown = Reflect.get(context, 'hashAlgo');
  const name = typeof hash === 'string' ? hash.replace('sha', 'rsa-sha2-') : context.key.algo;
  const plainName = name.replace(/^webauthn-(?=sk-ecdsa-)/, '');
  const algorithm = algorithmsFor(key).find(({ inRequest }) => inRequest === plainName)?.inSignature;
  if (algorithm === undefined) throw new SshwireError('malformed', `${quoteName(name)} is no algorithm for this key`);
  if (algorithm === 'ssh-dss' || (algorithm === 'ssh-rsa' && policy.allowWeakAlgorithms !== true))
    throw new SshwireError('weak-algorithm', `${algorithm} signs with SHA-1`);
  return name === plainName ? algorithm : `webauthn-${algorithm}`;
}

/** As in sshd, a certificate that the CAs do not let in may still have a line. */
function decide(key: KeyOrCertificate, user: string, policy: LoginPolicy): Grant {
  const { authorizedKeys, authorities, principals: _, ...rules } = policy;
  const byAuthority =
    authorities && isCertificate(key) ? attemptCheck(() => byCertificate(key, user, authorities, policy)) : undefined;
  if (byAuthority && !(byAuthority instanceof SshwireError)) return byAuthority;
  // What we cannot judge or enforce must not lead on to a freer line.
  if (byAuthority && ['invalid-argument', 'unknown-critical-option'].includes(byAuthority.code)) throw byAuthority;
  const byLine = authorizedKeys
    ? attemptCheck(() => verifyAuthorizedKey(authorizedKeys, { ...rules, key, user }))
    : new SshwireError('untrusted', 'the account has no authorized keys, and this is no certificate of a trusted CA');
  if (!(byLine instanceof SshwireError)) return byLine;
  throw byLine.code === 'untrusted' && byAuthority ? byAuthority : byLine;
}

function byCertificate(
  key: Certificate,
  user: string,
  authorities: CertificatePolicy['authorities'],
  policy: LoginPolicy,
): Grant {
  const {
    principals = [user],
    now,
    sourceAddress,
    enforcedOptions,
    isRevoked,
    allowWeakAlgorithms,
    allowEmptyPrincipals,
  } = policy;
  const principal = principals.find((name) => key.principals.includes(name)) ?? principals[0];
  if (principal === undefined) throw new SshwireError('wrong-principal', 'the account has no principals');
  const certificate = verifyCertificate(key, {
    ...{ now, sourceAddress, enforcedOptions, isRevoked, allowWeakAlgorithms, allowEmptyPrincipals },
    authorities,
    role: 'user',
    principal,
  });
  const { permissions, forceCommand, touchRequired, verifyRequired } = certificate;
  return { permissions, forceCommand, touchRequired, verifyRequired, certificate, entry: undefined };
}

function provenSignature(
  { blob, username }: PublicKeyAuthContext,
  given: Uint8Array,
  key: KeyOrCertificate,
  algorithm: string,
): Signature {
  const signature = attemptCheck(() => restoreSignature(given, algorithm, key));
  if (
    blob &&
    !(signature instanceof SshwireError) &&
    decode(signedDataCodec, blob).request.user === username &&
    (plainKeyOf(key).type !== 'ssh-rsa' || signature.algorithm === algorithm) &&
    isValidSignature(plainKeyOf(key), blob, signature)
  )
    return signature;
  throw new SshwireError('bad-signature', 'the signature does not prove that the client holds the key');
}

function requireFlags({ flags }: Signature, { touchRequired, verifyRequired }: Grant): void {
  if (flags === undefined) return;
  if (touchRequired && !(flags & USER_PRESENT))
    throw new SshwireError('bad-signature', 'the security key was not touched');
  if (verifyRequired && !(flags & USER_VERIFIED))
    throw new SshwireError('bad-signature', 'the security key did not verify its user');
}
