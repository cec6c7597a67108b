import { isCertificate, type KeyOrCertificate, keyOrCertificateCodec, plainKeyOf } from '@sshwire/certs';
import { certificateTypeOf, isValidSignature, keyBits, type Signature, signatureCodec } from '@sshwire/keys';
import { decode, SshwireError } from '@sshwire/wire';
import type { Outcome } from './exchange.js';

/** The host's signature over the session's ID, from the first key exchange. */
export interface HostProof {
  readonly hostKey: KeyOrCertificate;
  readonly sessionId: Uint8Array;
  readonly signature: Signature;
}

const MIN_RSA_BITS = 1024;
const SIGNATURES = [
  'ssh-ed25519',
  'ecdsa-sha2-nistp256',
  'ecdsa-sha2-nistp384',
  'ecdsa-sha2-nistp521',
  'sk-ssh-ed25519@openssh.com',
  'sk-ecdsa-sha2-nistp256@openssh.com',
  'rsa-sha2-512',
  'rsa-sha2-256',
  'ssh-mldsa44-ed25519@openssh.com',
  'ssh-ed448',
  'ssh-rsa',
  'ssh-dss',
];

export const KEY_ALGORITHMS: readonly string[] = [...SIGNATURES.map(certificateTypeOf), ...SIGNATURES];

/** Checks that the server holds the key that it shows. Whether that is the right key is for the caller to say. */
export function proofOf(outcome: Outcome, exchangeHash: Uint8Array, algorithm: string): HostProof {
  const [hostKey, signature] = [
    decode(keyOrCertificateCodec, outcome.hostKey),
    decode(signatureCodec, outcome.signature),
  ];
  const key = plainKeyOf(hostKey);
  if ((isCertificate(hostKey) ? certificateTypeOf(signature.algorithm) : signature.algorithm) !== algorithm)
    throw new SshwireError('bad-signature', `the host's key or signature is not of the agreed algorithm, ${algorithm}`);
  if (key.type === 'ssh-rsa' && (keyBits(key) ?? 0) < MIN_RSA_BITS)
    throw new SshwireError('weak-algorithm', `the host's RSA key has fewer than ${MIN_RSA_BITS} bits`);
  if (!isValidSignature(key, exchangeHash, signature))
    throw new SshwireError('bad-signature', 'the host did not prove that it holds its key');
  return { hostKey, sessionId: exchangeHash, signature };
}
