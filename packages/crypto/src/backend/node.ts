export { createHasher, hash, hmac } from './node/hash.js';
export { dsaVerifier, ecdsaVerifier, eddsaVerifier, rsaVerifier } from './node/verify.js';
