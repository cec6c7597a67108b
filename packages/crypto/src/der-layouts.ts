// The DER in which platforms take and give keys. Key files hold the same structures.
import { type Codec, encode, rest, SshwireError, struct, transform } from '@sshwire/wire';
import { bitLength, fromBigInt, toBigInt } from '@sshwire/wire/bytes';
import {
  bitString,
  element,
  integer,
  objectIdentifier,
  octetString,
  optional,
  sequence,
  smallInteger,
} from '@sshwire/wire/der';
import { curveParametersCodec } from './curve-parameters.js';
import type { CurveName, DsaParameters, EdwardsName, RsaPrivate } from './types.js';

/** RFC 3279 and RFC 8410. */
export const ALGORITHM_OIDS: Readonly<Record<'RSA' | 'DSA' | 'EC' | EdwardsName, string>> = {
  RSA: '1.2.840.113549.1.1.1',
  DSA: '1.2.840.10040.4.1',
  EC: '1.2.840.10045.2.1',
  Ed25519: '1.3.101.112',
  Ed448: '1.3.101.113',
};

/** A key with its algorithm. What `parameters` and `key` hold depends on that. */
export interface KeyInfo {
  readonly oid: string;
  readonly parameters: Uint8Array;
  readonly key: Uint8Array;
}

const algorithm = sequence(struct({ oid: objectIdentifier, parameters: rest }));

/** RFC 5280 §4.1, SubjectPublicKeyInfo. Other DER is `malformed`. */
export const publicKeyInfoCodec: Codec<KeyInfo> = transform(
  sequence(struct({ algorithm, key: bitString(rest) })),
  (info) => ({ ...info.algorithm, key: info.key }),
  (info) => ({ algorithm: info, key: info.key }),
);

// The private layouts are each built by one pure call, so that a bundle which only reads public keys drops them.

/** PKCS#8 (RFC 5958). A public key is read under either tagging, and never written. Other DER is `malformed`. */
export const privateKeyInfoCodec: Codec<KeyInfo & { readonly publicKey?: Uint8Array | undefined }> =
  /* @__PURE__ */ privateKeyInfoLayout();

function privateKeyInfoLayout(): typeof privateKeyInfoCodec {
  return transform(
    sequence(
      struct({
        version: smallInteger,
        algorithm,
        key: octetString(rest),
        attributes: optional(element(0xa0, rest)),
        implicitPublic: optional(element(0x81, rest)),
        explicitPublic: optional(element(0xa1, bitString(rest))),
      }),
    ),
    (info): KeyInfo & { publicKey?: Uint8Array | undefined } => ({
      ...info.algorithm,
      key: info.key,
      publicKey: info.implicitPublic?.subarray(1) ?? info.explicitPublic,
    }),
    (info) => ({
      version: 0,
      algorithm: info,
      key: info.key,
      attributes: undefined,
      implicitPublic: undefined,
      explicitPublic: undefined,
    }),
  );
}

/** RFC 8017 §A.1.2, RSAPrivateKey. Some writers leave dP and dQ zero, so they are never read. Three primes are `unsupported`. */
export const rsaPrivateKeyCodec: Codec<RsaPrivate> = /* @__PURE__ */ rsaPrivateKeyLayout();

function rsaPrivateKeyLayout(): typeof rsaPrivateKeyCodec {
  return transform(
    sequence(
      struct({
        version: smallInteger,
        modulus: integer,
        exponent: integer,
        d: integer,
        p: integer,
        q: integer,
        dp: integer,
        dq: integer,
        iqmp: integer,
        otherPrimes: optional(sequence(rest)),
      }),
    ),
    ({ modulus, exponent, d, p, q, iqmp, otherPrimes }) => {
      if (otherPrimes)
        throw new SshwireError(
          'unsupported',
          'sshwire does not read an RSA key with more than two primes, although OpenSSH does',
        );
      return { modulus, exponent, d, p, q, iqmp };
    },
    (key) => ({ version: 0, ...key, ...rsaCrtExponents(key), otherPrimes: undefined }),
  );
}

/** RFC 3279 §2.3.2, Dss-Parms. Other DER is `malformed`. */
export const dsaParametersCodec: Codec<DsaParameters> = /* @__PURE__ */ sequence(
  /* @__PURE__ */ struct({ p: integer, q: integer, g: integer }),
);

/** RFC 5915, ECPrivateKey. It fails as `curveParametersCodec` does. */
export const ecPrivateKeyCodec: Codec<{
  readonly version: number;
  readonly scalar: Uint8Array;
  readonly curve: CurveName | undefined;
  readonly point: Uint8Array | undefined;
}> = /* @__PURE__ */ ecPrivateKeyLayout();

function ecPrivateKeyLayout(): typeof ecPrivateKeyCodec {
  return sequence(
    struct({
      version: smallInteger,
      scalar: octetString(rest),
      curve: optional(element(0xa0, curveParametersCodec)),
      point: optional(element(0xa1, bitString(rest))),
    }),
  );
}

/** d mod (p−1) and d mod (q−1). A prime below 2 is `malformed`. */
export function rsaCrtExponents({ d, p, q }: RsaPrivate): { dp: Uint8Array; dq: Uint8Array } {
  if (bitLength(p) < 2 || bitLength(q) < 2) throw new SshwireError('malformed', 'an RSA prime is too small');
  const reduce = (prime: Uint8Array): Uint8Array => fromBigInt(toBigInt(d) % (toBigInt(prime) - 1n));
  return { dp: reduce(p), dq: reduce(q) };
}

/** The PKCS#8 parts of an RSA key. It fails as `rsaCrtExponents` does. */
export function rsaKeyInfo(key: RsaPrivate): KeyInfo {
  return { oid: ALGORITHM_OIDS.RSA, parameters: Uint8Array.of(5, 0), key: encode(rsaPrivateKeyCodec, key) };
}

/** The SPKI parts of a DSA key if `value` is y, and the PKCS#8 parts if it is x. Never fails. */
export function dsaKeyInfo(parameters: DsaParameters, value: Uint8Array): KeyInfo {
  return { oid: ALGORITHM_OIDS.DSA, parameters: encode(dsaParametersCodec, parameters), key: encode(integer, value) };
}

/** The PKCS#8 parts of an ECDSA key. Never fails. */
export function ecdsaKeyInfo(curve: CurveName, scalar: Uint8Array, point: Uint8Array): KeyInfo {
  const key = encode(ecPrivateKeyCodec, { version: 1, scalar, curve: undefined, point });
  return { oid: ALGORITHM_OIDS.EC, parameters: encode(curveParametersCodec, curve), key };
}

/** The PKCS#8 parts of an EdDSA key. Never fails. */
export function eddsaKeyInfo(curve: EdwardsName, seed: Uint8Array): KeyInfo {
  return { oid: ALGORITHM_OIDS[curve], parameters: new Uint8Array(), key: encode(octetString(rest), seed) };
}

/** Encodes `info` as PKCS#8, and zeroes the secret in it. Never fails. */
export function intoPkcs8(info: KeyInfo): Uint8Array {
  const der = encode(privateKeyInfoCodec, info);
  info.key.fill(0);
  return der;
}
