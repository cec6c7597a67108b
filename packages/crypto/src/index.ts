export { curveParametersCodec } from './curve-parameters.js';
export { coordinatesOf, isOnCurve, pointFrom, uncompressPoint } from './curves.js';
export {
  ALGORITHM_OIDS,
  dsaKeyInfo,
  dsaParametersCodec,
  ecdsaKeyInfo,
  ecPrivateKeyCodec,
  eddsaKeyInfo,
  intoPkcs8,
  type KeyInfo,
  privateKeyInfoCodec,
  publicKeyInfoCodec,
  rsaCrtExponents,
  rsaKeyInfo,
  rsaPrivateKeyCodec,
} from './der-layouts.js';
export { createHasher, hash, hashToBase64, hmac } from './hash.js';
export {
  dsaPublicValue,
  ecdsaPublicPoint,
  eddsaPublicPoint,
  generateRsaKey,
  isConsistentRsaKey,
  randomScalar,
  rsaCoefficient,
} from './key-pairs.js';
export { compositePublicKey, compositeSigner, compositeVerifier } from './ml-dsa.js';
export { pbkdf2 } from './pbkdf2.js';
export { randomBytes } from './random.js';
export { dsaSigner, ecdsaSigner, eddsaSigner, rsaSigner } from './sign.js';
export type {
  CompositePublic,
  CurveName,
  DsaParameters,
  DsaPublic,
  EdwardsName,
  Hasher,
  HashName,
  RsaHash,
  RsaPrivate,
  RsaPublic,
  RsaSecret,
  Sign,
  Verifier,
} from './types.js';
export { dsaVerifier, ecdsaVerifier, eddsaVerifier, rsaVerifier } from './verify.js';
