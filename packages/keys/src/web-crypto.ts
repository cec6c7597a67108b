import { wrongKind } from '@sshwire/text';
import { decode, SshwireError } from '@sshwire/wire';
import { encodeText } from '@sshwire/wire/bytes';
import { provided } from '@sshwire/wire/support';
import { spkiCodec } from './formats/spki.js';
import type { PublicKey } from './key-types.js';
import { hashOf, rsaAlgorithmWith } from './signatures/scheme.js';
import { createSigner, type Signer } from './signatures/signer.js';
import { isValidSignature } from './signatures/verify.js';

/** `CryptoKey`, under whichever of the DOM's and Node's declarations the program uses. */
export type WebCryptoKey = Parameters<typeof crypto.subtle.sign>[1];

/** The SSH form of a WebCrypto public key. A private key is `wrong-kind`; one that SSH cannot use is `unsupported`. */
export async function fromCryptoKey(key: WebCryptoKey): Promise<PublicKey> {
  if (key?.type === 'private') throw wrongKind('private-key', 'public-key');
  return decode(spkiCodec, await bytesFrom('export this key', (subtle) => subtle.exportKey('spki', key)));
}

/**
 * A `Signer` for an Ed25519, ECDSA or RSASSA-PKCS1-v1_5 pair, whose private key need not be extractable. An RSA pair
 * signs only with the hash that it was made for. Any other pair is `unsupported`, and halves that differ are `malformed`.
 */
export async function signerFromCryptoKeyPair(pair: {
  readonly publicKey: WebCryptoKey;
  readonly privateKey: WebCryptoKey;
}): Promise<Signer> {
  const publicKey = await fromCryptoKey(pair?.publicKey);
  const { privateKey } = pair;
  const parameters = {
    name: privateKey.algorithm.name,
    ...('curve' in publicKey && { hash: hashOf(publicKey, publicKey.type)?.replace('sha', 'SHA-') }),
  };
  const signer = createSigner(
    publicKey,
    (data) => bytesFrom('sign with this key', (subtle) => subtle.sign(parameters, privateKey, new Uint8Array(data))),
    publicKey.type === 'ssh-rsa' ? [rsaAlgorithmOf(privateKey)] : undefined,
  );
  const probe = encodeText('sshwire key pair check');
  if (isValidSignature(publicKey, probe, await signer.sign(probe))) return signer;
  throw new SshwireError('malformed', 'the private key does not belong to the public key');
}

function rsaAlgorithmOf({ algorithm }: WebCryptoKey): string {
  const hash = 'hash' in algorithm ? String(Object(algorithm.hash).name).replace('SHA-', 'sha') : undefined;
  const name = rsaAlgorithmWith(hash);
  if (name && algorithm.name === 'RSASSA-PKCS1-v1_5') return name;
  throw new SshwireError('unsupported', 'SSH signs with RSASSA-PKCS1-v1_5 and SHA-512, SHA-256 or SHA-1 only');
}

async function bytesFrom(
  action: string,
  call: (subtle: typeof crypto.subtle) => Promise<ArrayBuffer>,
): Promise<Uint8Array> {
  const subtle = provided(globalThis.crypto?.subtle, 'crypto.subtle');
  try {
    return new Uint8Array(await call(subtle));
  } catch (cause) {
    throw new SshwireError('unsupported', `WebCrypto would not ${action}`, { cause });
  }
}
