import { randomBytes } from '@sshwire/crypto';
import { certificateTypeOf, type PublicKey, type Signer, type SignOptions, signAndVerify } from '@sshwire/keys';
import { wrongKind } from '@sshwire/text';
import { decode, encode } from '@sshwire/wire';
import { concatBytes } from '@sshwire/wire/bytes';
import { refuseSlips } from '@sshwire/wire/support';
import type { Certificate, CertificateContents, CertificateRole } from './certificate.js';
import { bytesForSigning, certificateCodec, signatureField } from './codec.js';
import { invalid, type OptionsInput, optionsOf } from './issue/options.js';
import { validityOf } from './issue/times.js';
import { type AnyRequest, REQUEST_VOCABULARY } from './issue/vocabulary.js';
import { isCertificate } from './key-or-certificate.js';
import { PERMISSION_EXTENSIONS } from './restrictions.js';

const NONCE_LENGTH = 32;

export interface CertificateRequest extends SignOptions {
  readonly publicKey: PublicKey;
  readonly role: CertificateRole;
  /** What the server will log. */
  readonly keyId: string;
  /** At least one. */
  readonly principals: readonly string[];
  /** A `bigint` is seconds since 1970. */
  readonly validBefore: Date | bigint | 'forever';
  /** By default, always. */
  readonly validAfter?: Date | bigint | undefined;
  /** By default 0, which a KRL cannot revoke by serial. */
  readonly serial?: bigint | undefined;
  readonly criticalOptions?: OptionsInput | undefined;
  /** These replace the default, which is `DEFAULT_USER_EXTENSIONS` for a user and none for a host. */
  readonly extensions?: OptionsInput | undefined;
  /** By default, the key's. */
  readonly comment?: string | undefined;
}

/**
 * A request whose serial may be a safe integer, and whose times may be as `ssh-keygen -V` spells them: one at a time, such as
 * `+8h` or `20270101Z`, or both as `validity`, such as `+8h` or `-5m:+1d`.
 */
export type CertificateRequestInput = Omit<CertificateRequest, 'serial' | 'validAfter' | 'validBefore'> & {
  readonly serial?: bigint | number | undefined;
} & (
    | { readonly validBefore: Date | bigint | string; readonly validAfter?: Date | bigint | string | undefined }
    | { readonly validity: string }
  );

/** The five `permit-…` flags that ssh-keygen gives a user certificate. */
export const DEFAULT_USER_EXTENSIONS: Readonly<Record<string, true>> = Object.freeze(
  Object.fromEntries(Object.values(PERMISSION_EXTENSIONS).map((name) => [name, true] as const)),
);

/**
 * Signs a new certificate. A request without principals or a proper end of validity, or with a restriction that sshd
 * would ignore or could not read, is `invalid-argument`. A signer whose signature does not verify is `bad-signature`.
 * The signer's own errors pass through.
 */
export async function issueCertificate(signer: Signer, request: CertificateRequestInput): Promise<Certificate> {
  if (typeof signer?.sign !== 'function')
    throw invalid('expected a Signer, such as unlockPrivateKey or createSigner gives');
  const signed = bytesForSigning(contentsOf(request, signer.publicKey));
  const signature = await signAndVerify(signer, signed, request);
  const certificate = decode(certificateCodec, concatBytes(signed, encode(signatureField, signature)));
  const comment = request.comment ?? request.publicKey.comment;
  return comment ? { ...certificate, comment } : certificate;
}

function contentsOf(request: CertificateRequestInput, signatureKey: PublicKey): CertificateContents {
  refuseSlips<AnyRequest>(request, REQUEST_VOCABULARY);
  if (typeof request.publicKey?.type !== 'string')
    throw invalid(
      'a public key to certify is required; call parsePublicKey on a key line, or on SPKI as PEM, DER or base64',
    );
  const { publicKey, role, keyId, principals, serial = 0n } = request;
  if (isCertificate(publicKey)) throw wrongKind('certificate', 'public-key');
  if (!Array.isArray(principals) || principals.length === 0 || principals.includes('')) {
    throw invalid('a certificate needs a list of one or more principals, none of them empty');
  }
  return {
    type: certificateTypeOf(publicKey.type),
    nonce: randomBytes(NONCE_LENGTH),
    publicKey,
    serial: serialOf(serial),
    role,
    keyId,
    principals,
    ...validityOf(request),
    criticalOptions: optionsOf('criticalOptions', request.criticalOptions ?? []),
    extensions: optionsOf('extensions', request.extensions ?? (role === 'user' ? DEFAULT_USER_EXTENSIONS : [])),
    reserved: new Uint8Array(),
    signatureKey,
  };
}

function serialOf(serial: bigint | number): bigint {
  if (typeof serial !== 'number') return serial;
  if (Number.isSafeInteger(serial) && serial >= 0) return BigInt(serial);
  throw invalid('serial must be a whole number from 0 to 2^53−1, or a bigint');
}
