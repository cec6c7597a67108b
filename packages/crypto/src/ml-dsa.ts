// The composite of ML-DSA-44 and Ed25519. No supported Node version has ML-DSA, so both back ends share this.
import { ml_dsa44 } from '@noble/post-quantum/ml-dsa.js';
import { concatBytes, encodeText } from '@sshwire/wire/bytes';
import { falseOnError } from './false-on-error.js';
import { hash } from './hash.js';
import type { CompositePublic, Verifier } from './types.js';
import { eddsaVerifier } from './verify.js';

const LABEL = 'COMPSIG-MLDSA44-Ed25519-SHA512';
const MLDSA_SIGNATURE_LENGTH = 2420;

/** The signature is ML-DSA-44's followed by Ed25519's, and both must be valid. */
export function compositeVerifier(key: CompositePublic): Verifier {
  const verifyEd25519 = eddsaVerifier('Ed25519', key.ed25519);
  return falseOnError((data, signature) => {
    const message = compositeMessage(data);
    return (
      verifyEd25519(message, signature.subarray(MLDSA_SIGNATURE_LENGTH)) &&
      ml_dsa44.verify(signature.subarray(0, MLDSA_SIGNATURE_LENGTH), message, key.mldsa, { context: encodeText(LABEL) })
    );
  });
}

/** The NUL is the length of the composite's own context, which is empty. */
function compositeMessage(data: Uint8Array): Uint8Array {
  return concatBytes(encodeText(`CompositeAlgorithmSignatures2025${LABEL}\0`), hash('sha512', data));
}
