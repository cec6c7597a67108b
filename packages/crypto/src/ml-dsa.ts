// The composite of ML-DSA-44 and Ed25519. No supported Node version has ML-DSA, so both back ends share this.
import { ml_dsa44 } from '@noble/post-quantum/ml-dsa.js';
import { concatBytes, encodeText } from '@sshwire/wire/bytes';
import { falseOnError } from './false-on-error.js';
import { hash } from './hash.js';
import { eddsaPublicPoint } from './key-pairs.js';
import { eddsaSigner } from './sign.js';
import type { CompositePublic, Sign, Verifier } from './types.js';
import { eddsaVerifier } from './verify.js';

const LABEL = 'COMPSIG-MLDSA44-Ed25519-SHA512';
const MLDSA_SEED_LENGTH = 32;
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

/** `seeds` is ML-DSA-44's 32 bytes followed by Ed25519's. */
export function compositeSigner(seeds: Uint8Array): Sign {
  const signEd25519 = eddsaSigner('Ed25519', seeds.subarray(MLDSA_SEED_LENGTH));
  return async (data) => {
    const message = compositeMessage(data);
    // The expanded key is made anew each time, so that the seeds are the only secret that stays.
    const { secretKey } = ml_dsa44.keygen(seeds.subarray(0, MLDSA_SEED_LENGTH));
    const signature = ml_dsa44.sign(message, secretKey, { context: encodeText(LABEL) });
    secretKey.fill(0);
    return concatBytes(signature, await signEd25519(message));
  };
}

/** The public key of 64 bytes of seeds. Another length is `malformed`. */
export function compositePublicKey(seeds: Uint8Array): CompositePublic {
  const ed25519 = eddsaPublicPoint('Ed25519', seeds.subarray(MLDSA_SEED_LENGTH));
  const { publicKey, secretKey } = ml_dsa44.keygen(seeds.subarray(0, MLDSA_SEED_LENGTH));
  secretKey.fill(0);
  return { mldsa: publicKey, ed25519 };
}

/** The NUL is the length of the composite's own context, which is empty. */
function compositeMessage(data: Uint8Array): Uint8Array {
  return concatBytes(encodeText(`CompositeAlgorithmSignatures2025${LABEL}\0`), hash('sha512', data));
}
