import type { KeyObject } from 'node:crypto';
import type { CurveName, DsaPublic, EdwardsName, HashName, RsaHash, RsaPublic, Verifier } from '../../types.js';
import { ecdsaJwk, eddsaJwk, importPublicDsa, importPublicJwk, rsaJwk } from './key-objects.js';
import { crypto } from './platform.js';

export function rsaVerifier(key: RsaPublic, hash: RsaHash): Verifier {
  return verifier(hash, () => importPublicJwk(rsaJwk(key)));
}

export function dsaVerifier(key: DsaPublic): Verifier {
  return verifier('sha1', () => importPublicDsa(key));
}

export function ecdsaVerifier(curve: CurveName, point: Uint8Array, hash: HashName): Verifier {
  return verifier(hash, () => importPublicJwk(ecdsaJwk(curve, point)));
}

export function eddsaVerifier(curve: EdwardsName, point: Uint8Array): Verifier {
  return verifier(null, () => importPublicJwk(eddsaJwk(curve, point)));
}

function verifier(hash: HashName | null, importKey: () => KeyObject): Verifier {
  let key: KeyObject | undefined;
  return (data, signature) => {
    key ??= importKey();
    return crypto().verify(hash, data, { key, dsaEncoding: 'ieee-p1363' }, signature);
  };
}
