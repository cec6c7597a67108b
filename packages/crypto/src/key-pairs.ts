import { decode, SshwireError } from '@sshwire/wire';
import { bitLength, fromBigInt, padStart, toBigInt, trimZeros } from '@sshwire/wire/bytes';
import * as backend from '#backend';
import { CURVES } from './curves.js';
import { privateKeyInfoCodec, rsaPrivateKeyCodec } from './der-layouts.js';
import { modInverse } from './modular.js';
import { onPlatform, unavailable } from './platform-errors.js';
import { randomBytes } from './random.js';
import type { CurveName, DsaParameters, EdwardsName, RsaPrivate } from './types.js';
import { EDWARDS, isUsableDsaKey } from './verify.js';

/** Whether the numbers make one RSA key. It multiplies and reduces, but raises nothing to a power. Never fails. */
export function isConsistentRsaKey(key: RsaPrivate): boolean {
  const [p, q] = [toBigInt(key.p), toBigInt(key.q)];
  if (p < 3n || q < 3n || p * q !== toBigInt(key.modulus)) return false;
  const product = toBigInt(key.d) * toBigInt(key.exponent);
  return product % (p - 1n) === 1n && product % (q - 1n) === 1n && (toBigInt(key.iqmp) * q) % p === 1n;
}

/** q⁻¹ mod p: the key's own if that is right, and else derived again. Primes that are not the modulus's give the key's own. */
export function rsaCoefficient(key: RsaPrivate): Uint8Array {
  const [p, q] = [toBigInt(key.p), toBigInt(key.q)];
  const iqmp = toBigInt(key.iqmp);
  if (p < 3n || p * q !== toBigInt(key.modulus) || (iqmp * q) % p === 1n) return key.iqmp;
  return fromBigInt(modInverse(q, p));
}

/** y = gˣ mod p. Numbers out of range are `malformed`. */
export function dsaPublicValue(parameters: DsaParameters, x: Uint8Array): Uint8Array {
  const isInRange = bitLength(parameters.q) <= 256 && bitLength(x) > 0 && toBigInt(x) < toBigInt(parameters.q);
  if (!isInRange || !isUsableDsaKey({ ...parameters, y: parameters.g })) throw outOfRange('DSA');
  return onPlatform('DSA', () => backend.dsaPublicValue(parameters, x));
}

/** The uncompressed public point of a scalar. One that is zero, or not below the curve's order, is `malformed`. */
export function ecdsaPublicPoint(curve: CurveName, scalar: Uint8Array): Uint8Array {
  if (!isScalar(curve, scalar)) throw outOfRange(curve);
  return onPlatform(curve, () => backend.ecdsaPublicPoint(curve, padStart(trimZeros(scalar), CURVES[curve].size)));
}

/** The public key of a seed. A seed of another length is `malformed`. */
export function eddsaPublicPoint(curve: EdwardsName, seed: Uint8Array): Uint8Array {
  if (seed.length !== EDWARDS[curve].size) throw outOfRange(curve);
  return onPlatform(curve, () => backend.eddsaPublicPoint(curve, seed));
}

/** A uniformly random private scalar, at the curve's full width. It fails as `randomBytes` does. */
export function randomScalar(curve: CurveName): Uint8Array {
  const { size, order } = CURVES[curve];
  const topMask = 0xff >> (size * 8 - order.toString(2).length);
  for (;;) {
    const scalar = randomBytes(size);
    scalar[0] = (scalar[0] ?? 0) & topMask;
    if (isScalar(curve, scalar)) return scalar;
  }
}

/** A new key with the exponent 65537, made by the platform. A size that it refuses is `unsupported`. */
export async function generateRsaKey(bits: number): Promise<RsaPrivate> {
  const pkcs8 = await backend
    .generateRsaPkcs8(bits)
    .catch((cause) => Promise.reject(unavailable(`${bits}-bit RSA`, cause)));
  return decode(rsaPrivateKeyCodec, decode(privateKeyInfoCodec, pkcs8).key);
}

function isScalar(curve: CurveName, scalar: Uint8Array): boolean {
  return bitLength(scalar) > 0 && toBigInt(scalar) < CURVES[curve].order;
}

function outOfRange(name: string): SshwireError {
  return new SshwireError('malformed', `the ${name} private key is out of range`);
}
