export type { Certificate, CertificateContents, CertificateOption, CertificateRole } from './certificate.js';
export { bytesForSigning, certificateCodec } from './codec.js';
export { isSignedByItsAuthority } from './integrity.js';
export {
  isCertificate,
  type KeyOrCertificate,
  keyOrCertificateCodec,
  parseKeyOrCertificate,
  plainKeyOf,
} from './key-or-certificate.js';
export { certificateIn, formatCertificate, parseCertificate } from './text.js';
export { FOREVER, toDate } from './validity.js';
