import type { KeyObject } from 'node:crypto';
import { decode } from '@sshwire/wire';
import { integer } from '@sshwire/wire/der';
import { CURVES } from '../../curves.js';
import { dsaKeyInfo, ecdsaKeyInfo, eddsaKeyInfo, publicKeyInfoCodec, rsaKeyInfo } from '../../der-layouts.js';
import type { CurveName, DsaParameters, EdwardsName, HashName, RsaHash, RsaPrivate, Sign } from '../../types.js';
import { importPrivate } from './key-objects.js';
import { crypto, util } from './platform.js';

const OPENSSL_CURVES = { 'P-256': 'prime256v1', 'P-384': 'secp384r1', 'P-521': 'secp521r1' };

/** RSA takes milliseconds, so it runs in the thread pool. For the others the trip there would cost more than signing. */
export function rsaSigner(key: RsaPrivate, hash: RsaHash): Sign {
  const keyObject = importPrivate(rsaKeyInfo(key));
  return async (data) => new Uint8Array(await util.promisify(crypto().sign)(hash, data, keyObject));
}

export function dsaSigner(parameters: DsaParameters, x: Uint8Array): Sign {
  return signer('sha1', importPrivate(dsaKeyInfo(parameters, x)));
}

export function ecdsaSigner(curve: CurveName, scalar: Uint8Array, point: Uint8Array): Sign {
  return signer(CURVES[curve].hash, importPrivate(ecdsaKeyInfo(curve, scalar, point)));
}

export function eddsaSigner(curve: EdwardsName, seed: Uint8Array): Sign {
  return signer(null, importPrivate(eddsaKeyInfo(curve, seed)));
}

export function dsaPublicValue(parameters: DsaParameters, x: Uint8Array): Uint8Array {
  return decode(integer, publicHalfOf(importPrivate(dsaKeyInfo(parameters, x))));
}

export function ecdsaPublicPoint(curve: CurveName, scalar: Uint8Array): Uint8Array {
  const pair = crypto().createECDH(OPENSSL_CURVES[curve]);
  pair.setPrivateKey(scalar);
  return new Uint8Array(pair.getPublicKey());
}

export function eddsaPublicPoint(curve: EdwardsName, seed: Uint8Array): Uint8Array {
  return publicHalfOf(importPrivate(eddsaKeyInfo(curve, seed)));
}

export async function generateRsaPkcs8(bits: number): Promise<Uint8Array> {
  const { privateKey } = await util.promisify(crypto().generateKeyPair)('rsa', { modulusLength: bits });
  return privateKey.export({ format: 'der', type: 'pkcs8' });
}

export function pbkdf2(
  hash: HashName,
  password: Uint8Array,
  salt: Uint8Array,
  iterations: number,
  length: number,
): Promise<Uint8Array> {
  return util.promisify(crypto().pbkdf2)(password, salt, iterations, length, hash);
}

function signer(hash: HashName | null, key: KeyObject): Sign {
  return async (data) => new Uint8Array(crypto().sign(hash, data, { key, dsaEncoding: 'ieee-p1363' }));
}

function publicHalfOf(privateKey: KeyObject): Uint8Array {
  return decode(
    publicKeyInfoCodec,
    crypto().createPublicKey(privateKey).export({ format: 'der', type: 'spki' }),
  ).key.slice();
}
