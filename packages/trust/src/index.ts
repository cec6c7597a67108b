export {
  type AllowedSigner,
  type AllowedSignerOptions,
  type AllowedSigners,
  formatAllowedSigners,
  type NewAllowedSigner,
  parseAllowedSigners,
} from './allowed-signers/file.js';
export {
  findPrincipals,
  isAllowedSigner,
  matchPrincipals,
  type SignerClaim,
  type SignerQuery,
  verifyAllowedSigner,
} from './allowed-signers/verify.js';
export { addAuthorizedKey, removeAuthorizedKey } from './authorized-keys/edit.js';
export type { Endpoint } from './authorized-keys/endpoint.js';
export {
  type AuthorizedKey,
  type AuthorizedKeys,
  formatAuthorizedKey,
  formatAuthorizedKeys,
  type NewAuthorizedKey,
  parseAuthorizedKey,
  parseAuthorizedKeys,
} from './authorized-keys/file.js';
export { type AuthorizedKeyOptions, findOptionName } from './authorized-keys/options.js';
export { explainRefusal } from './authorized-keys/refusals.js';
export { type Authorization, type Login, verifyAuthorizedKey } from './authorized-keys/verify.js';
export { checkHostKey, type HostKey, type HostKeyCheck, knownKeyTypes, verifyHostKey } from './known-hosts/check.js';
export { addKnownHost, hashKnownHosts, type NewKnownHost, removeKnownHost } from './known-hosts/edit.js';
export {
  findKnownHosts,
  formatKnownHosts,
  type KnownHost,
  type KnownHosts,
  parseKnownHosts,
} from './known-hosts/file.js';
export type { HostAddress } from './known-hosts/names.js';
export { type CertificateRevocation, createKrl, type Revocations } from './krl/create.js';
export { formatKrl, parseKrl } from './krl/file.js';
export { type Krl, type KrlSection, krlCodec, type RevokedCertificates } from './krl/layout.js';
export { isRevoked } from './krl/query.js';
export { sshdObjectionTo } from './krl/readability.js';
export { parseRevokedKeys } from './krl/revoked-keys.js';
export { parseRevocationSpec } from './krl/specification.js';
export type { LineProblem, TrustFile } from './lines/trust-file.js';
