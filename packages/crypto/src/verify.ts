// The rules on which platforms differ are settled here, before a back end is asked, so that all give one verdict.
import { bitLength, padStart, toBigInt, trimZeros } from '@sshwire/wire/bytes';
import * as backend from '#backend';
import { CURVES, isOnCurve } from './curves.js';
import { isOdd } from './modular.js';
import { onPlatform } from './platform-errors.js';
import type { CurveName, DsaPublic, EdwardsName, HashName, RsaHash, RsaPublic, Verifier } from './types.js';

// OpenSSL's bounds, which also cap the work that a hostile key can cause.
const MAX_RSA_BITS = 16_384;
const MAX_RSA_BITS_FOR_ANY_EXPONENT = 3072;
const MAX_EXPONENT_BITS = 64;
const MAX_DSA_BITS = 10_000;

export const DSA_ORDER_BITS = 160;

export const EDWARDS: Readonly<Record<EdwardsName, { size: number; isUnusable(y: bigint): boolean }>> = {
  Ed25519: { size: 32, isUnusable: (y: bigint) => y % (2n ** 255n - 19n) === 1n },
  Ed448: { size: 57, isUnusable: (y: bigint) => y <= 1n || y >= 2n ** 448n - 2n ** 224n - 2n },
};

const refuseAll: Verifier = () => false;

/** RSASSA-PKCS1-v1_5. A signature that has lost its leading zeros is accepted, as OpenSSH accepts it. */
export function rsaVerifier(key: RsaPublic, hash: RsaHash): Verifier {
  if (!isUsableRsaKey(key)) return refuseAll;
  const { length } = trimZeros(key.modulus);
  const verify = backend.rsaVerifier(key, hash);
  return (data, signature) =>
    signature.length <= length && onPlatform('RSA', () => verify(data, padStart(signature, length)));
}

/** DSA with SHA-1 and a q of 160 bits. The signature is r ‖ s, 20 bytes each. */
export function dsaVerifier(key: DsaPublic): Verifier {
  if (bitLength(key.q) !== DSA_ORDER_BITS || !isUsableDsaKey(key)) return refuseAll;
  return withLength('DSA', DSA_ORDER_BITS / 4, backend.dsaVerifier(key));
}

/** ECDSA, by default with the curve's own hash. The signature is r ‖ s at the curve's size; a high s is valid. */
export function ecdsaVerifier(curve: CurveName, point: Uint8Array, hash: HashName = CURVES[curve].hash): Verifier {
  if (!isOnCurve(curve, point)) return refuseAll;
  return withLength(curve, 2 * CURVES[curve].size, backend.ecdsaVerifier(curve, point, hash));
}

/**
 * RFC 8032 with an empty context. Ed25519 follows OpenSSH 10.5: no cofactor, S below the group order, and never the
 * identity as a key. Ed448 refuses a key or an R of small order.
 */
export function eddsaVerifier(curve: EdwardsName, point: Uint8Array): Verifier {
  const { size, isUnusable } = EDWARDS[curve];
  if (point.length !== size) return refuseAll;
  const isUsable = (encoded: Uint8Array): boolean =>
    !isUnusable(BigInt.asUintN(size * 8 - 1, toBigInt(encoded.toReversed())));
  if (!isUsable(point)) return refuseAll;
  const verify = withLength(curve, 2 * size, backend.eddsaVerifier(curve, point));
  return curve === 'Ed25519'
    ? verify
    : (data, signature) => isUsable(signature.subarray(0, size)) && verify(data, signature);
}

export function isUsableRsaKey({ modulus, exponent }: RsaPublic): boolean {
  const bits = bitLength(modulus);
  const exponentBits = bitLength(exponent);
  const maxExponentBits = bits > MAX_RSA_BITS_FOR_ANY_EXPONENT ? MAX_EXPONENT_BITS : bits - 1;
  return (
    bits <= MAX_RSA_BITS && exponentBits > 1 && exponentBits <= maxExponentBits && isOdd(modulus) && isOdd(exponent)
  );
}

export function isUsableDsaKey({ p, q, g, y }: DsaPublic): boolean {
  const isElement = (magnitude: Uint8Array): boolean => bitLength(magnitude) > 1 && toBigInt(magnitude) < toBigInt(p);
  return bitLength(p) <= MAX_DSA_BITS && isOdd(p) && isOdd(q) && [q, g, y].every(isElement);
}

export function withLength(name: string, length: number, verify: Verifier): Verifier {
  return (data, signature) => signature.length === length && onPlatform(name, () => verify(data, signature));
}
