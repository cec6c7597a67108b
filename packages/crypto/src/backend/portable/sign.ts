import { pbkdf2Async } from '@noble/hashes/pbkdf2.js';
import { sha224 } from '@noble/hashes/sha2.js';
import { SshwireError } from '@sshwire/wire';
import { fromBigInt, inThisRealm, toBigInt } from '@sshwire/wire/bytes';
import { CURVES } from '../../curves.js';
import { ecdsaKeyInfo, eddsaKeyInfo, rsaKeyInfo } from '../../der-layouts.js';
import { modPow } from '../../modular.js';
import type { CurveName, DsaParameters, EdwardsName, HashName, RsaHash, RsaPrivate, Sign } from '../../types.js';
import { EDWARDS_CURVES, NIST_CURVES } from './curves.js';
import { ifDeterministic, importSigner, preferPlatform, subtle, webName } from './web-crypto.js';

const RSA = 'RSASSA-PKCS1-v1_5';

export function rsaSigner(key: RsaPrivate, hash: RsaHash): Sign {
  const imported = importSigner(rsaKeyInfo(key), { name: RSA, hash: webName(hash) });
  return async (data) => {
    const copy = new Uint8Array(data);
    return (await imported)(copy);
  };
}

export function dsaSigner(_parameters: DsaParameters, _x: Uint8Array): Sign {
  throw new SshwireError('unsupported', 'DSA signs only on Node, as WebCrypto has no DSA');
}

export function ecdsaSigner(curve: CurveName, scalar: Uint8Array, point: Uint8Array): Sign {
  const algorithm = { name: 'ECDSA', namedCurve: curve, hash: webName(CURVES[curve].hash) };
  return preferPlatform(importSigner(ecdsaKeyInfo(curve, scalar, point), algorithm), scalar, (data, secret) =>
    NIST_CURVES[curve].sign(data, secret, { extraEntropy: true }),
  );
}

export function eddsaSigner(curve: EdwardsName, seed: Uint8Array): Sign {
  // Ed448 is experimental where WebCrypto has it at all, and prints a warning.
  const imported =
    curve === 'Ed25519'
      ? importSigner(eddsaKeyInfo(curve, seed), { name: curve }).then(ifDeterministic)
      : Promise.resolve(undefined);
  return preferPlatform(imported, seed, (data, secret) => EDWARDS_CURVES[curve].sign(data, secret));
}

/** The one BigInt power of a secret. It runs once, on loading, with nothing for an attacker to vary. */
export function dsaPublicValue({ p, g }: DsaParameters, x: Uint8Array): Uint8Array {
  return fromBigInt(modPow(toBigInt(g), toBigInt(x), toBigInt(p)));
}

export function ecdsaPublicPoint(curve: CurveName, scalar: Uint8Array): Uint8Array {
  const isCompressed = false;
  return NIST_CURVES[curve].getPublicKey(inThisRealm(scalar), isCompressed);
}

export function eddsaPublicPoint(curve: EdwardsName, seed: Uint8Array): Uint8Array {
  return EDWARDS_CURVES[curve].getPublicKey(inThisRealm(seed));
}

export async function generateRsaPkcs8(bits: number): Promise<Uint8Array> {
  const algorithm = { name: RSA, modulusLength: bits, publicExponent: Uint8Array.of(1, 0, 1), hash: 'SHA-512' };
  const { privateKey } = await subtle().generateKey(algorithm, true, ['sign', 'verify']);
  return new Uint8Array(await subtle().exportKey('pkcs8', privateKey));
}

export async function pbkdf2(
  hash: HashName,
  password: Uint8Array,
  salt: Uint8Array,
  iterations: number,
  length: number,
): Promise<Uint8Array> {
  // WebCrypto has no SHA-224.
  if (hash === 'sha224')
    return pbkdf2Async(sha224, inThisRealm(password), inThisRealm(salt), { c: iterations, dkLen: length });
  const key = await subtle().importKey('raw', password, 'PBKDF2', false, ['deriveBits']);
  const algorithm = { name: 'PBKDF2', hash: webName(hash), salt, iterations };
  return new Uint8Array(await subtle().deriveBits(algorithm, key, length * 8));
}
