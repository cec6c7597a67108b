// OpenSSL 3 takes ten times as long to import DER as JWK, so only DSA, which JWK lacks, goes through DER.
import { Buffer } from 'node:buffer';
import { createPublicKey, type JsonWebKey, type KeyObject } from 'node:crypto';
import { encode, struct } from '@sshwire/wire';
import { bitString, integer, objectIdentifier, sequence } from '@sshwire/wire/der';
import { coordinatesOf } from '../../curves.js';
import type { CurveName, DsaPublic, EdwardsName, RsaPublic } from '../../types.js';

const DSA_OID = '1.2.840.10040.4.1';

const dsaAlgorithm = sequence(
  struct({ oid: objectIdentifier, parameters: sequence(struct({ p: integer, q: integer, g: integer })) }),
);
const dsaPublicKeyInfo = sequence(struct({ algorithm: dsaAlgorithm, y: bitString(integer) }));

export function rsaJwk({ modulus, exponent }: RsaPublic): JsonWebKey {
  return { kty: 'RSA', n: base64Url(modulus), e: base64Url(exponent) };
}

export function ecdsaJwk(curve: CurveName, point: Uint8Array): JsonWebKey {
  const { x, y } = coordinatesOf(point);
  return { kty: 'EC', crv: curve, x: base64Url(x), y: base64Url(y) };
}

export function eddsaJwk(curve: EdwardsName, point: Uint8Array): JsonWebKey {
  return { kty: 'OKP', crv: curve, x: base64Url(point) };
}

export function importPublicJwk(key: JsonWebKey): KeyObject {
  return createPublicKey({ key, format: 'jwk' });
}

export function importPublicDsa(key: DsaPublic): KeyObject {
  const der = encode(dsaPublicKeyInfo, { algorithm: { oid: DSA_OID, parameters: key }, y: key.y });
  return createPublicKey({ key: asBuffer(der), format: 'der', type: 'spki' });
}

function base64Url(bytes: Uint8Array): string {
  return asBuffer(bytes).toString('base64url');
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
