export { ml_dsa44 } from '@noble/post-quantum/ml-dsa.js';
export { createHasher, hash, hashToBase64, hmac } from './portable/hash.js';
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
} from './portable/sign.js';
export { dsaVerifier, ecdsaVerifier, eddsaVerifier, rsaVerifier } from './portable/verify.js';
