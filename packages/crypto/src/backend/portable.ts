export { createHasher, hash, hmac } from './portable/hash.js';
export { dsaVerifier, ecdsaVerifier, eddsaVerifier, rsaVerifier } from './portable/verify.js';
