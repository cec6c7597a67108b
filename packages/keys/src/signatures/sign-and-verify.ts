import { hash } from '@sshwire/crypto';
import { decode, SshwireError } from '@sshwire/wire';
import { concatBytes, decodeText, isBytes } from '@sshwire/wire/bytes';
import { attempt, quoteName, requireOptions } from '@sshwire/wire/support';
import type { PublicKey } from '../key-types.js';
import { ecdsaBlobCodec, ecdsaCheck } from './ecdsa.js';
import { hashOf, rsaAlgorithmWith, type SignatureHash } from './scheme.js';
import { algorithmsOf } from './schemes.js';
import type { Signature } from './signature.js';
import type { Signer, SignOptions } from './signer.js';
import { isValidSignature } from './verify.js';

const HASHES: readonly SignatureHash[] = ['sha256', 'sha384', 'sha512', 'sha1'];

/**
 * Signs, and checks the result under the signer's own key. One that does not verify is `bad-signature`, with the likely
 * cause. The signer's own errors pass through.
 */
export async function signAndVerify(signer: Signer, data: Uint8Array, options: SignOptions = {}): Promise<Signature> {
  requireOptions(options);
  if (typeof signer?.sign !== 'function' || !isBytes(data))
    throw new SshwireError('invalid-argument', 'expected a Signer, such as a PrivateKey, and the bytes to sign');
  // A signer may change or transfer what it is given.
  const signature = await signer.sign(new Uint8Array(data), { algorithm: options.algorithm, signal: options.signal });
  if (typeof signature?.algorithm !== 'string' || !isBytes(signature.blob)) {
    throw new SshwireError('invalid-argument', 'sign must return a Signature; wrap a bare primitive with createSigner');
  }
  if (isValidSignature(signer.publicKey, data, signature)) return signature;
  const cause = likelyCause(signer.publicKey, data, signature);
  throw new SshwireError('bad-signature', `the signer's signature does not verify under its own public key: ${cause}`);
}

function likelyCause(key: PublicKey, data: Uint8Array, signature: Signature): string {
  const { algorithm } = signature;
  if (!algorithmsOf(key).includes(algorithm)) return `${quoteName(algorithm)} is not an algorithm of that key`;
  if (/^[\w+/=\s-]{32,}$/.test(decodeText(primitiveOf(key, signature))))
    return 'it is base64 or hexadecimal text; decode it first';
  const expected = hashOf(key, algorithm);
  const used = HASHES.find((other) => isValidWith(other, key, data, signature));
  if (used) return `it was made with ${used}, but ${algorithm} needs ${expected}${remedyForRsa(key, used)}`;
  const digested = HASHES.find((name) => isValidSignature(key, hash(name, data), signature));
  if (digested) {
    const remedy = expected
      ? 'pass the data itself, or tell the service that it gets a digest'
      : 'pass the data itself';
    return `the ${digested} digest was signed as if it were the data; ${remedy}`;
  }
  const padding = key.type === 'ssh-rsa' ? ' and PKCS#1 v1.5 (not PSS)' : '';
  return `it may be another key's${expected ? `, or not made with ${expected}${padding}` : ''}`;
}

/** What the primitive answered, as far as the blob still shows it. */
function primitiveOf(key: PublicKey, { blob }: Signature): Uint8Array {
  const pair = 'curve' in key ? attempt(() => decode(ecdsaBlobCodec, blob)) : undefined;
  return pair && !(pair instanceof SshwireError) ? concatBytes(pair.r, pair.s) : blob;
}

function isValidWith(name: SignatureHash, key: PublicKey, data: Uint8Array, signature: Signature): boolean {
  if ('curve' in key) return attempt(() => ecdsaCheck(key, name)(data, signature)) === true;
  const algorithm = rsaAlgorithmWith(name);
  return algorithm !== undefined && isValidSignature(key, data, { ...signature, algorithm });
}

function remedyForRsa(key: PublicKey, used: SignatureHash): string {
  if (key.type !== 'ssh-rsa' || used === 'sha1') return '';
  return `; if the key has only that hash, give createSigner ['${rsaAlgorithmWith(used)}']`;
}
