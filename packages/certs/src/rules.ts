export {
  isAccepted,
  isRevokedBy,
  requireKeyStrength,
  requireName,
  requireNotRevoked,
  requirePolicy,
  type TrustAnchors,
} from './policy.js';
export { requireValidCertificate } from './verify.js';
