// OpenSSL 3 imports JWK many times faster than DER, so public keys go in as JWK. Secrets go in as DER, which can be wiped.
import type { JsonWebKey, KeyObject } from 'node:crypto';
import { encode } from '@sshwire/wire';
import { coordinatesOf } from '../../curves.js';
import { dsaKeyInfo, intoPkcs8, type KeyInfo, publicKeyInfoCodec } from '../../der-layouts.js';
import type { CurveName, DsaPublic, EdwardsName, RsaPublic } from '../../types.js';
import { crypto } from './platform.js';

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
  return crypto().createPublicKey({ key, format: 'jwk' });
}

export function importPublicDsa(key: DsaPublic): KeyObject {
  const der = encode(publicKeyInfoCodec, dsaKeyInfo(key, key.y));
  return crypto().createPublicKey({ key: asBuffer(der), format: 'der', type: 'spki' });
}

export function importPrivate(info: KeyInfo): KeyObject {
  const der = intoPkcs8(info);
  try {
    return crypto().createPrivateKey({ key: asBuffer(der), format: 'der', type: 'pkcs8' });
  } finally {
    der.fill(0);
  }
}

function base64Url(bytes: Uint8Array): string {
  return asBuffer(bytes).toString('base64url');
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
