export { curveParametersCodec } from './curve-parameters.js';
export { coordinatesOf, isOnCurve, pointFrom, uncompressPoint } from './curves.js';
export { createHasher, hash, hmac } from './hash.js';
export { compositeVerifier } from './ml-dsa.js';
export type {
  CompositePublic,
  CurveName,
  DsaPublic,
  EdwardsName,
  Hasher,
  HashName,
  RsaHash,
  RsaPublic,
  Verifier,
} from './types.js';
export { dsaVerifier, ecdsaVerifier, eddsaVerifier, rsaVerifier } from './verify.js';
