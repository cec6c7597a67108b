// The composite of ML-DSA-44 and Ed25519. Node 20 has no ML-DSA, so both back ends take it from noble.
import { concatBytes, encodeText, inThisRealm } from '@sshwire/wire/bytes';
import { ml_dsa44 } from '#backend';
import { hash } from './hash.js';
import { eddsaPublicPoint } from './key-pairs.js';
import { eddsaSigner } from './sign.js';
import type { CompositePublic, Sign, Verifier } from './types.js';
import { eddsaVerifier, withLength } from './verify.js';

const LABEL = 'COMPSIG-MLDSA44-Ed25519-SHA512';
const MLDSA_SEED_LENGTH = 32;
const MLDSA_KEY_LENGTH = 1312;
const MLDSA_SIGNATURE_LENGTH = 2420;
const ED25519_SIGNATURE_LENGTH = 64;

/** The signature is ML-DSA-44's followed by Ed25519's, and both must be valid. */
export function compositeVerifier(key: CompositePublic): Verifier {
  if (key.mldsa.length !== MLDSA_KEY_LENGTH) return () => false;
  const verifyEd25519 = eddsaVerifier('Ed25519', key.ed25519);
  return withLength('ML-DSA', MLDSA_SIGNATURE_LENGTH + ED25519_SIGNATURE_LENGTH, (data, signature) => {
    const message = compositeMessage(data);
    const mldsaPart = inThisRealm(signature).subarray(0, MLDSA_SIGNATURE_LENGTH);
    return (
      verifyEd25519(message, signature.subarray(MLDSA_SIGNATURE_LENGTH)) &&
      ml_dsa44.verify(mldsaPart, message, inThisRealm(key.mldsa), { context: encodeText(LABEL) })
    );
  });
}

/** `seeds` is ML-DSA-44's 32 bytes followed by Ed25519's. */
export function compositeSigner(seeds: Uint8Array): Sign {
  const signEd25519 = eddsaSigner('Ed25519', seeds.subarray(MLDSA_SEED_LENGTH));
  return async (data) => {
    const message = compositeMessage(data);
    // The expanded key is made anew each time, so that the seeds are the only secret that stays.
    const { secretKey } = ml_dsa44.keygen(inThisRealm(seeds).subarray(0, MLDSA_SEED_LENGTH));
    const signature = ml_dsa44.sign(message, secretKey, { context: encodeText(LABEL) });
    secretKey.fill(0);
    return concatBytes(signature, await signEd25519(message));
  };
}

/** The public key of 64 bytes of seeds. Another length is `malformed`. */
export function compositePublicKey(seeds: Uint8Array): CompositePublic {
  const ed25519 = eddsaPublicPoint('Ed25519', seeds.subarray(MLDSA_SEED_LENGTH));
  const { publicKey, secretKey } = ml_dsa44.keygen(inThisRealm(seeds).subarray(0, MLDSA_SEED_LENGTH));
  secretKey.fill(0);
  return { mldsa: publicKey, ed25519 };
}

/** The NUL is the length of the composite's own context, which is empty. */
function compositeMessage(data: Uint8Array): Uint8Array {
  return concatBytes(encodeText(`CompositeAlgorithmSignatures2025${LABEL}\0`), hash('sha512', data));
}
