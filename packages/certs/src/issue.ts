import { randomBytes } from '@sshwire/crypto';
import { certificateTypeOf, type PublicKey, type Signer, type SignOptions } from '@sshwire/keys';
import { wrongKind } from '@sshwire/text';
import { decode, encode, SshwireError } from '@sshwire/wire';
import { concatBytes } from '@sshwire/wire/bytes';
import { refuseSlips } from '@sshwire/wire/support';
import type { Certificate, CertificateContents, CertificateRole } from './certificate.js';
import { bytesForSigning, certificateCodec, signatureField } from './codec.js';
import { isSignedByItsAuthority } from './integrity.js';
import { invalid, type OptionsInput, optionsOf } from './issue/options.js';
import { secondsOf } from './issue/times.js';
import { REQUEST_VOCABULARY } from './issue/vocabulary.js';
import { isCertificate } from './key-or-certificate.js';
import { PERMISSION_EXTENSIONS } from './restrictions.js';
import { FOREVER } from './validity.js';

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

/** The five `permit-…` flags that ssh-keygen gives a user certificate. */
export const DEFAULT_USER_EXTENSIONS: Readonly<Record<string, true>> = Object.freeze(
  Object.fromEntries(Object.values(PERMISSION_EXTENSIONS).map((name) => [name, true] as const)),
);

/**
 * Signs a new certificate. A request without principals or a proper end of validity, or with a restriction that sshd
 * would ignore or could not read, is `invalid-argument`. A signer whose signature does not verify is `bad-signature`.
 * The signer's own errors pass through.
 */
export async function issueCertificate(signer: Signer, request: CertificateRequest): Promise<Certificate> {
  if (typeof signer?.sign !== 'function') throw invalid('expected a Signer, such as a PrivateKey');
  const signed = bytesForSigning(contentsOf(request, signer.publicKey));
  const signature = await signer.sign(signed.slice(), { algorithm: request.algorithm, signal: request.signal });
  const certificate = decode(certificateCodec, concatBytes(signed, encode(signatureField, signature)));
  if (!isSignedByItsAuthority(certificate)) {
    throw new SshwireError('bad-signature', "the signer's signature does not verify under its own public key");
  }
  const comment = request.comment ?? request.publicKey.comment;
  return comment ? { ...certificate, comment } : certificate;
}

function contentsOf(request: CertificateRequest, signatureKey: PublicKey): CertificateContents {
  refuseSlips(request, REQUEST_VOCABULARY);
  if (typeof request.publicKey?.type !== 'string') throw invalid('a public key to certify is required');
  const { publicKey, role, keyId, principals, serial = 0n } = request;
  if (isCertificate(publicKey)) throw wrongKind('certificate', 'public-key');
  if (!Array.isArray(principals) || principals.length === 0 || principals.includes('')) {
    throw invalid('a certificate needs a list of one or more principals, none of them empty');
  }
  const validAfter = secondsOf(request.validAfter ?? 0n, 'validAfter');
  const validBefore = request.validBefore === 'forever' ? FOREVER : secondsOf(request.validBefore, 'validBefore');
  if (validBefore <= validAfter) throw invalid('the validity must end after it starts');
  return {
    type: certificateTypeOf(publicKey.type),
    nonce: randomBytes(NONCE_LENGTH),
    publicKey,
    serial,
    role,
    keyId,
    principals,
    validAfter,
    validBefore,
    criticalOptions: optionsOf('criticalOptions', request.criticalOptions ?? []),
    extensions: optionsOf('extensions', request.extensions ?? (role === 'user' ? DEFAULT_USER_EXTENSIONS : [])),
    reserved: new Uint8Array(),
    signatureKey,
  };
}
