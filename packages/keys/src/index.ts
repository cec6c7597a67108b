export { isSameKey, keyFieldsCodec, publicKeyCodec } from './codec.js';
export { bubblebabble } from './fingerprints/bubblebabble.js';
export { type FingerprintHash, fingerprint } from './fingerprints/fingerprint.js';
export { matchesFingerprint } from './fingerprints/matches.js';
export { randomart } from './fingerprints/randomart.js';
export { sshfpRecords } from './fingerprints/sshfp.js';
export { formatPublicKey, type PublicKeyFormat } from './format.js';
export { decodeKeyBlob } from './formats/blob.js';
export { fromJwk, toJwk } from './formats/jwk.js';
export {
  certificateTypeOf,
  certifiedTypeOf,
  isKnownKey,
  isKnownKeyType,
  type KnownKey,
  keyBits,
  keyLabel,
  type PublicKey,
} from './key-types.js';
export { parsePublicKey, publicKeyIn, type StoredPublicKey } from './parse.js';
export { parsePublicKeyLine } from './parse-line.js';
export { signAndVerify } from './signatures/sign-and-verify.js';
export { type Signature, signatureCodec } from './signatures/signature.js';
export { createSigner, type RawSign, type Signer, type SignOptions } from './signatures/signer.js';
export { isValidSignature } from './signatures/verify.js';
export type { DsaKey } from './types/dsa.js';
export type { EcdsaKey } from './types/ecdsa.js';
export type { Ed448Key, Ed25519Key } from './types/eddsa.js';
export type { Jwk } from './types/key-type.js';
export type { MlDsa44Ed25519Key } from './types/mldsa.js';
export type { RsaKey } from './types/rsa.js';
export type { SkEcdsaKey, SkEd25519Key } from './types/security-key.js';
export type { UnknownKey } from './types/unknown.js';
export { fromCryptoKey, signerFromCryptoKeyPair, type WebCryptoKey } from './web-crypto.js';
