import { compositeVerifier, dsaVerifier, eddsaVerifier, rsaVerifier, type Verifier } from '@sshwire/crypto';
import { isKnownKey, type KnownKey, type PublicKey } from '../key-types.js';
import { ecdsaScheme } from './ecdsa.js';
import { RSA_HASHES, type Scheme, type SignatureCheck } from './scheme.js';
import { throughAuthenticator } from './security-key.js';
import { WEBAUTHN_ALGORITHMS } from './signature.js';

// Nothing in this table may look like a side effect, or bundlers keep the curve code in programs that only parse.
const SCHEMES: { readonly [Key in KnownKey as Key['type']]: Scheme<Key> } = {
  'ssh-ed25519': { prepare: (key) => ofBlob(eddsaVerifier('Ed25519', key.point)) },
  'ssh-ed448': { prepare: (key) => ofBlob(eddsaVerifier('Ed448', key.point)) },
  'ssh-dss': { prepare: (key) => ofBlob(dsaVerifier(key)) },
  'ssh-mldsa44-ed25519@openssh.com': { prepare: (key) => ofBlob(compositeVerifier(key)) },
  'ecdsa-sha2-nistp256': ecdsaScheme,
  'ecdsa-sha2-nistp384': ecdsaScheme,
  'ecdsa-sha2-nistp521': ecdsaScheme,
  'ssh-rsa': {
    algorithms: ['rsa-sha2-512', 'rsa-sha2-256', 'ssh-rsa'],
    prepare(key) {
      const verifiers = new Map([...RSA_HASHES].map(([algorithm, hash]) => [algorithm, rsaVerifier(key, hash)]));
      return (data, { algorithm, blob }) => verifiers.get(algorithm)?.(data, blob) ?? false;
    },
  },
  'sk-ssh-ed25519@openssh.com': {
    prepare: (key) => throughAuthenticator(key.application, ofBlob(eddsaVerifier('Ed25519', key.point))),
  },
  'sk-ecdsa-sha2-nistp256@openssh.com': {
    algorithms: /* @__PURE__ */ ['sk-ecdsa-sha2-nistp256@openssh.com'].concat(WEBAUTHN_ALGORITHMS),
    prepare: (key) => throughAuthenticator(key.application, ecdsaScheme.prepare(key)),
  },
};

export function schemeOf(key: PublicKey): Scheme<PublicKey> | undefined {
  return isKnownKey(key) ? SCHEMES[key.type] : undefined;
}

export function algorithmsOf(key: PublicKey): readonly string[] {
  return schemeOf(key)?.algorithms ?? [key.type];
}

function ofBlob(verify: Verifier): SignatureCheck {
  return (data, { blob }) => verify(data, blob);
}
