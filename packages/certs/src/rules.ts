export {
  isAccepted,
  isRevokedBy,
  requireKeyStrength,
  requireName,
  requireNotRevoked,
  type TrustAnchors,
} from './policy.js';
export { requireValidCertificate } from './verify.js';
