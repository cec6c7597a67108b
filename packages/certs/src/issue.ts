import { randomBytes } from '@sshwire/crypto';
import { certificateTypeOf, type PublicKey, type Signer, type SignOptions } from '@sshwire/keys';
import { wrongKind } from '@sshwire/text';
import { decode, encode, SshwireError, sshText } from '@sshwire/wire';
import { concatBytes, encodeText, toHex } from '@sshwire/wire/bytes';
import type { Certificate, CertificateContents, CertificateOption, CertificateRole } from './certificate.js';
import { bytesForSigning, certificateCodec, signatureField } from './codec.js';
import { isSignedByItsAuthority } from './integrity.js';
import { isCertificate } from './key-or-certificate.js';
import { PERMISSION_EXTENSIONS } from './restrictions.js';
import { FOREVER, toSeconds } from './validity.js';

const NONCE_LENGTH = 32;

/** What verification calls them, and so what a caller may try here. */
const RESTRICTION_NAMES = ['forceCommand', 'sourceAddress', 'permissions', 'verifyRequired', 'options'];

/** Options by name, with `true` for a flag; or a list, such as another certificate's. */
export type OptionsInput =
  | Readonly<Record<string, string | boolean | undefined>>
  | readonly { readonly name: string; readonly value?: string; readonly data?: Uint8Array }[];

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
 * Signs a new certificate. A request without principals or a proper end of validity is `invalid-argument`, and a signer
 * whose signature does not verify is `bad-signature`. The signer's own errors pass through.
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
  if (typeof request?.publicKey?.type !== 'string') throw invalid('a public key to certify is required');
  const { publicKey, role, keyId, principals, serial = 0n } = request;
  if (isCertificate(publicKey)) throw wrongKind('certificate', 'public-key');
  if (!Array.isArray(principals) || principals.length === 0 || principals.includes('')) {
    throw invalid('a certificate needs a list of one or more principals, none of them empty');
  }
  const misplaced = RESTRICTION_NAMES.find((name) => name in request);
  if (misplaced) throw invalid(`${misplaced} would be ignored; restrictions go in criticalOptions and extensions`);
  const validAfter = secondsOf(request.validAfter ?? 0n, 'validAfter');
  const validBefore =
    request.validBefore === 'forever' ? FOREVER : secondsOf(request.validBefore, "validBefore, unless 'forever',");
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
    criticalOptions: sortedOptions(request.criticalOptions ?? []),
    extensions: sortedOptions(request.extensions ?? (role === 'user' ? DEFAULT_USER_EXTENSIONS : [])),
    reserved: new Uint8Array(),
    signatureKey,
  };
}

function secondsOf(time: Date | bigint, name: string): bigint {
  if (typeof time === 'bigint') return time;
  if (typeof time === 'object') return toSeconds(time);
  throw invalid(`${name} must be a Date, or seconds as a bigint`);
}

function sortedOptions(input: OptionsInput): CertificateOption[] {
  // A Map has no entries of its own, so its restrictions would vanish without a word.
  if (typeof input !== 'object' || (Symbol.iterator in input && !Array.isArray(input)))
    throw invalid('options must be an object or an array');
  const options: CertificateOption[] = Array.isArray(input)
    ? input.map(({ name, value, data }) => ({
        name,
        data: value === undefined ? (data ?? dataOf(true)) : dataOf(value),
      }))
    : Object.entries(input).flatMap(([name, value]) =>
        value === false || value === undefined ? [] : { name, data: dataOf(value) },
      );
  const order = ({ name }: CertificateOption): string => toHex(encodeText(name));
  return options.sort((left, right) => Number(order(left) > order(right)) - Number(order(left) < order(right)));
}

/** A value is a string inside the option's own string, so an empty value differs from a flag. */
function dataOf(value: string | true): Uint8Array {
  return value === true ? new Uint8Array() : encode(sshText, value);
}

function invalid(reason: string): SshwireError {
  return new SshwireError('invalid-argument', reason);
}
