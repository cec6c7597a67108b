import { fingerprint, type PublicKey } from '@sshwire/keys';
import { matchesPattern, toSeconds } from '@sshwire/text/match';
import { decode, encode, SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';
import type { Certificate, CertificateOption, CertificateRole } from './certificate.js';
import { certificateCodec } from './codec.js';
import { isSignedByItsAuthority } from './integrity.js';
import {
  isAccepted,
  requireKeyStrength,
  requireName,
  requireNotRevoked,
  requirePolicy,
  type TrustAnchors,
} from './policy.js';
import {
  type OptionPolicy,
  type Restrictions,
  readRestrictions,
  requireEnforcedOptions,
  requireSourceAddress,
} from './restrictions.js';
import { describeTime } from './validity.js';

const POLICY_NAMES = ['authorities', 'role', 'principal', 'now', 'sourceAddress', 'enforcedOptions'];

/** sshd's default CASignatureAlgorithms, and the two types that only a caller's own anchors can bring in. */
const CA_ALGORITHMS = [
  'ssh-ed25519',
  'ecdsa-sha2-nistp256',
  'ecdsa-sha2-nistp384',
  'ecdsa-sha2-nistp521',
  'sk-ssh-ed25519@openssh.com',
  'sk-ecdsa-sha2-nistp256@openssh.com',
  'webauthn-sk-ecdsa-sha2-nistp256@openssh.com',
  'rsa-sha2-512',
  'rsa-sha2-256',
  'ssh-ed448',
  'ssh-mldsa44-ed25519@openssh.com',
];
const SHA1_ALGORITHMS = ['ssh-rsa', 'ssh-dss'];

export interface CertificatePolicy extends OptionPolicy {
  /** The CA keys to trust, or a test of the certificate's CA key. */
  readonly authorities: TrustAnchors;
  readonly role: CertificateRole;
  /** The user's name, or the host's name in lower case. */
  readonly principal: string;
  /** By default, the present. */
  readonly now?: Date | undefined;
  /** Such as `(certificate) => isRevoked(krl, certificate)`. */
  readonly isRevoked?: ((certificate: Certificate) => boolean) | undefined;
  /** Accept CA signatures with SHA-1 or DSA, and RSA keys under 1024 bits. */
  readonly allowWeakAlgorithms?: boolean | undefined;
  /** Take a certificate that names no principal as valid for all, as OpenSSH often did before 10.3. */
  readonly allowEmptyPrincipals?: boolean | undefined;
}

/** What the authority vouches for. That the peer holds `publicKey` is still for its signature to prove. */
export interface VerifiedCertificate extends Restrictions {
  readonly publicKey: PublicKey;
  readonly authority: PublicKey;
  readonly principal: string;
  readonly keyId: string;
  readonly serial: bigint;
  /** Each is `source-address` or one of the policy's `enforcedOptions`. */
  readonly criticalOptions: readonly CertificateOption[];
  readonly extensions: readonly CertificateOption[];
}

/**
 * Decides as OpenSSH does whether a certificate admits `principal`, and returns what the caller must then apply. It throws
 * `untrusted`, `bad-signature`, `weak-algorithm`, `revoked`, `wrong-role`, `not-yet-valid`, `expired`, `wrong-principal`,
 * `unknown-critical-option`, `wrong-source-address`, or `malformed` for a known option of the wrong shape.
 */
export function verifyCertificate(given: Certificate, policy: CertificatePolicy): VerifiedCertificate {
  requirePolicy(policy, POLICY_NAMES);
  const principal = requireName(policy.principal, 'a principal');
  // Every rule reads the bytes that were signed, not an object that code may have changed since it was parsed.
  const certificate = decode(certificateCodec, encode(certificateCodec, given));
  requireTrustedAuthority(certificate, policy);
  requireValidCertificate(certificate, policy.role, policy.now);
  requireStrongAlgorithms(certificate, policy);
  requireNotRevoked(policy, certificate);
  requirePrincipal(certificate, policy);
  requireEnforcedOptions(certificate, policy);
  requireSourceAddress(certificate, policy);
  const { publicKey, signatureKey: authority, keyId, serial, criticalOptions, extensions } = certificate;
  return {
    publicKey,
    authority,
    principal,
    keyId,
    serial,
    criticalOptions,
    extensions,
    ...readRestrictions(certificate),
  };
}

/**
 * The part of `verifyCertificate` that allowed_signers shares: signature, role and time. It trusts no one, and throws
 * `bad-signature`, `wrong-role`, `not-yet-valid` or `expired`.
 */
export function requireValidCertificate(certificate: Certificate, role: CertificateRole, now: Date | undefined): void {
  requireValidSignature(certificate);
  requireRole(certificate, role);
  requireValidAt(certificate, now);
}

function requireTrustedAuthority(certificate: Certificate, { authorities }: CertificatePolicy): void {
  if (isAccepted(authorities, certificate.signatureKey, certificate)) return;
  throw new SshwireError(
    'untrusted',
    `the certificate is from the CA ${fingerprint(certificate.signatureKey)}, which is not trusted`,
  );
}

function requireValidSignature(certificate: Certificate): void {
  if (isSignedByItsAuthority(certificate)) return;
  throw new SshwireError(
    'bad-signature',
    'the signature does not match: the certificate was altered, or never signed by this CA',
  );
}

function requireStrongAlgorithms({ publicKey, signatureKey, signature }: Certificate, policy: CertificatePolicy): void {
  requireKeyStrength(publicKey, policy);
  requireKeyStrength(signatureKey, policy);
  const usesSha1 = SHA1_ALGORITHMS.includes(signature.algorithm);
  if (CA_ALGORITHMS.includes(signature.algorithm) || (usesSha1 && policy.allowWeakAlgorithms === true)) return;
  throw new SshwireError(
    'weak-algorithm',
    `the CA signed with ${signature.algorithm}, which ${usesSha1 ? 'uses SHA-1' : 'sshd does not accept from a CA'}; issue the certificate again`,
  );
}

function requireRole(certificate: Certificate, role: CertificateRole): void {
  if (certificate.role === requireName(role, 'a role')) return;
  throw new SshwireError('wrong-role', `this is a ${certificate.role} certificate, not a ${role} certificate`);
}

function requireValidAt({ validAfter, validBefore }: Certificate, now: Date = new Date()): void {
  const seconds = toSeconds(now);
  if (seconds < validAfter)
    throw new SshwireError('not-yet-valid', `the certificate is not valid until ${describeTime(validAfter)}`);
  if (seconds >= validBefore)
    throw new SshwireError('expired', `the certificate expired at ${describeTime(validBefore)}`);
}

function requirePrincipal(
  { role, principals }: Certificate,
  { principal, allowEmptyPrincipals }: CertificatePolicy,
): void {
  if (principals.length === 0) {
    if (allowEmptyPrincipals === true) return;
    throw new SshwireError('wrong-principal', 'the certificate names no principal; issue it again with one');
  }
  if (principals.some((listed) => (role === 'host' ? matchesPattern(principal, listed) : listed === principal))) return;
  throw new SshwireError('wrong-principal', `${quoteName(principal)} is not among the certificate's principals`);
}
