import { isValidSignature } from '@sshwire/keys';
import type { Certificate } from './certificate.js';
import { bytesForSigning } from './codec.js';

/**
 * Whether the CA key inside the certificate signed it. This is integrity only: anyone can sign a certificate with a key
 * of their own. It throws only for a value that is no certificate.
 */
export function isSignedByItsAuthority(certificate: Certificate): boolean {
  const signed = bytesForSigning(certificate);
  return isValidSignature(certificate.signatureKey, signed, certificate.signature);
}
