export { privateKeyCodec } from './codec.js';
export { changeComment } from './comment.js';
export { privateKeyFormatsOf } from './formats/cannot-hold.js';
export { fromPrivateJwk, type PrivateJwk, toPrivateJwk } from './formats/jwk.js';
export type { PrivateKeyFormat } from './formats/key-file.js';
export { type GeneratedType, type GenerateOptions, generatePrivateKey } from './generate.js';
export { keptKdf } from './kdf/choice.js';
export type { KdfDescription, KdfLimits } from './kdf/kdf.js';
export type { DerivationOptions } from './kdf/pacing.js';
export type { Passphrase } from './passphrase.js';
export { PrivateKey, type PrivateKeyNotes } from './private-key.js';
export {
  describePrivateKey,
  type PrivateKeyDescription,
  parsePrivateKey,
  privateKeyIn,
  type StoredPrivateKey,
  type UnlockOptions,
  unlockPrivateKey,
} from './read.js';
export { type FormatOptions, formatPrivateKey } from './write.js';
