export type { Certificate, CertificateContents, CertificateOption, CertificateRole } from './certificate.js';
export { bytesForSigning, certificateCodec } from './codec.js';
export { isSignedByItsAuthority } from './integrity.js';
export { parseCertificateOptions } from './issue/keygen-options.js';
export type { OptionsInput } from './issue/options.js';
export {
  type CertificateRequest,
  type CertificateRequestInput,
  DEFAULT_USER_EXTENSIONS,
  issueCertificate,
} from './issue.js';
export {
  isCertificate,
  type KeyOrCertificate,
  keyOrCertificateCodec,
  parseKeyOrCertificate,
  plainKeyOf,
} from './key-or-certificate.js';
export type { Permissions, Restrictions } from './restrictions.js';
export { certificateIn, formatCertificate, parseCertificate, parseCertificateLine } from './text.js';
export { FOREVER, toDate } from './validity.js';
export { type CertificatePolicy, type VerifiedCertificate, verifyCertificate } from './verify.js';
