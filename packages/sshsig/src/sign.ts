import type { Certificate } from '@sshwire/certs';
import { requireName } from '@sshwire/certs/rules';
import { isSameKey, type Signer, type SignOptions, signAndVerify } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import { digestOf, isDigest, type Message, type MessageHash, requireHash } from './digest.js';
import { formatMessageSignature, requireNoSha1Rsa, signedDataOf, VERSION } from './signature.js';

export interface SignMessageOptions extends SignOptions {
  /** What the signature is for, such as `git` or `file`. It is valid for nothing else. */
  readonly namespace: string;
  /** By default the digest's, or else `sha512`. */
  readonly hash?: MessageHash | undefined;
  /** A certificate for the signer's key, to embed in its place. */
  readonly certificate?: Certificate | undefined;
}

/**
 * An armoured signature, as `ssh-keygen -Y sign` makes it. No namespace, or another key's certificate, is
 * `invalid-argument`, and a signer whose signature does not verify is `bad-signature`. The signer's own errors pass through.
 */
export async function signMessage(signer: Signer, message: Message, options: SignMessageOptions): Promise<string> {
  const namespace = requireName(options?.namespace, 'a namespace');
  const { certificate } = options;
  const hash = requireHash(options.hash ?? (isDigest(message) ? message.hash : 'sha512'));
  if (typeof signer?.sign !== 'function')
    throw new SshwireError('invalid-argument', 'expected a Signer, such as unlockPrivateKey or createSigner gives');
  if (certificate && !isSameKey(certificate.publicKey, signer.publicKey)) {
    throw new SshwireError('invalid-argument', "the certificate is not for the signer's key");
  }
  const data = signedDataOf(namespace, hash, digestOf(message, hash));
  const signature = await signAndVerify(signer, data, options);
  requireNoSha1Rsa(signature);
  return formatMessageSignature({
    version: VERSION,
    signer: certificate ?? signer.publicKey,
    namespace,
    reserved: new Uint8Array(),
    hash,
    signature,
  });
}
