export { decodeBase64, decodeBase64Url, encodeBase64, encodeBase64Url } from './base64.js';
export { type Block, formatPem, formatRfc4716, type Header } from './envelopes/block.js';
export { formatKeyLine, type KeyLine, parseKeyLine, splitField } from './envelopes/key-line.js';
export { formatPpk, type Ppk, type PpkKeyDerivation, parsePpk } from './envelopes/ppk.js';
export { readExactKeyLine } from './exact/key-line.js';
export { parsePem } from './exact/pem.js';
export { splitExactLines } from './exact-lines.js';
export { decodeInput, requireInput, type TextInput } from './input.js';
export { openSshObjection } from './openssh-objection.js';
export { findEnvelopes } from './read/find-envelopes.js';
export {
  type Contents,
  type Envelope,
  type Found,
  isCertificateType,
  type JsonKey,
  type PpkText,
} from './read/found.js';
export { isLoneEnvelope } from './read/lone.js';
export { repairedText } from './read/repaired-text.js';
export { readEnvelope } from './read/select.js';
export { requireSingleLine } from './single-line.js';
export { wrongKind } from './wrong-kind.js';
