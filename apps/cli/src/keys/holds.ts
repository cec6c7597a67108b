import { keyOrCertificateCodec } from '@sshwire/certs';
import { type Contents, findEnvelopes } from '@sshwire/text';

/** Whether anything in a file is of this kind. */
export function holds(bytes: Uint8Array, kind: Contents): boolean {
  for (const found of findEnvelopes(bytes, keyOrCertificateCodec)) {
    if (found.holds === kind) return true;
  }
  return false;
}
