export { ml_dsa44 } from '@noble/post-quantum/ml-dsa.js';
export { createHasher, hash, hashToBase64, hmac } from './node/hash.js';
export {
  dsaPublicValue,
  dsaSigner,
  ecdsaPublicPoint,
  ecdsaSigner,
  eddsaPublicPoint,
  eddsaSigner,
  generateRsaPkcs8,
  pbkdf2,
  rsaSigner,
} from './node/sign.js';
export { dsaVerifier, ecdsaVerifier, eddsaVerifier, rsaVerifier } from './node/verify.js';
