// WebCrypto verifies only asynchronously and has no DSA. Nothing here is secret, so BigInt is safe.
import { invert } from '@noble/curves/abstract/modular.js';
import { concatBytes, equalBytes, fromHex, inThisRealm, toBigInt } from '@sshwire/wire/bytes';
import { modPow } from '../../modular.js';
import type { CurveName, DsaPublic, EdwardsName, HashName, RsaHash, RsaPublic, Verifier } from '../../types.js';
import { EDWARDS_CURVES, NIST_CURVES } from './curves.js';
import { hash } from './hash.js';

/** RFC 8017 §9.2, note 1. */
const DIGEST_INFO: Readonly<Record<RsaHash, string>> = {
  sha1: '3021300906052b0e03021a05000414',
  sha256: '3031300d060960864801650304020105000420',
  sha512: '3051300d060960864801650304020305000440',
};
const MIN_RSA_PADDING = 8;

/** RFC 8017 §8.2.2: the expected block is built and compared whole, so nothing in a signature is parsed. */
export function rsaVerifier(key: RsaPublic, hashName: RsaHash): Verifier {
  const modulus = toBigInt(key.modulus);
  const exponent = toBigInt(key.exponent);
  return (data, signature) => {
    const digestInfo = concatBytes(fromHex(DIGEST_INFO[hashName]), hash(hashName, data));
    const paddingLength = signature.length - digestInfo.length - 3;
    const value = toBigInt(signature);
    if (paddingLength < MIN_RSA_PADDING || value >= modulus) return false;
    const block = concatBytes(
      Uint8Array.of(0, 1),
      new Uint8Array(paddingLength).fill(0xff),
      Uint8Array.of(0),
      digestInfo,
    );
    return modPow(value, exponent, modulus) === toBigInt(block);
  };
}

/** FIPS 186-4 §4.7. */
export function dsaVerifier(key: DsaPublic): Verifier {
  const [p, q, g, y] = [toBigInt(key.p), toBigInt(key.q), toBigInt(key.g), toBigInt(key.y)];
  return (data, signature) => {
    const r = toBigInt(signature.subarray(0, signature.length / 2));
    const s = toBigInt(signature.subarray(signature.length / 2));
    if (r === 0n || s === 0n || r >= q || s >= q) return false;
    const w = unlessRefused(() => invert(s, q));
    if (w === undefined) return false;
    const u1 = (toBigInt(hash('sha1', data)) * w) % q;
    const u2 = (r * w) % q;
    return ((modPow(g, u1, p) * modPow(y, u2, p)) % p) % q === r;
  };
}

export function ecdsaVerifier(curve: CurveName, point: Uint8Array, hashName: HashName): Verifier {
  return (data, signature) =>
    NIST_CURVES[curve].verify(inThisRealm(signature), hash(hashName, data), inThisRealm(point), {
      lowS: false,
      prehash: false,
    });
}

export function eddsaVerifier(curve: EdwardsName, point: Uint8Array): Verifier {
  if (curve === 'Ed25519') return (data, signature) => isCofactorlessValid(inThisRealm(point), data, signature);
  return (data, signature) =>
    EDWARDS_CURVES[curve].verify(inThisRealm(signature), inThisRealm(data), inThisRealm(point));
}

/** The library's own `verify` multiplies by the cofactor, and so accepts signatures that OpenSSH and OpenSSL refuse. */
function isCofactorlessValid(point: Uint8Array, data: Uint8Array, signature: Uint8Array): boolean {
  const { Point } = EDWARDS_CURVES.Ed25519;
  const r = signature.subarray(0, 32);
  const s = toBigInt(signature.subarray(32).toReversed());
  if (s >= Point.Fn.ORDER) return false;
  const challenge = toBigInt(hash('sha512', concatBytes(r, point, data)).toReversed()) % Point.Fn.ORDER;
  const allowNonCanonical = true;
  const key = unlessRefused(() => Point.fromBytes(point, allowNonCanonical));
  if (!key) return false;
  const expected = Point.BASE.multiplyUnsafe(s).subtract(key.multiplyUnsafe(challenge));
  return equalBytes(expected.toBytes(), r);
}

/** The library throws for a number with no inverse, or bytes that are no point. Only for such plain arithmetic. */
function unlessRefused<T>(compute: () => T): T | undefined {
  try {
    return compute();
  } catch {
    return undefined;
  }
}
