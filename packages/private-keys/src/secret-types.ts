import type { PublicKey } from '@sshwire/keys';
import { rest, struct } from '@sshwire/wire';
import { dsa } from './types/dsa.js';
import { ecdsaP256, ecdsaP384, ecdsaP521 } from './types/ecdsa.js';
import { ed448, ed25519 } from './types/eddsa.js';
import { mlDsa44Ed25519 } from './types/mldsa.js';
import { rsa } from './types/rsa.js';
import type { SecretType } from './types/secret-type.js';
import { skEcdsa, skEd25519 } from './types/security-key.js';

export const SECRET_TYPES: readonly SecretType[] = [
  ed25519,
  rsa,
  ecdsaP256,
  ecdsaP384,
  ecdsaP521,
  skEd25519,
  skEcdsa,
  mlDsa44Ed25519,
  ed448,
  dsa,
];

export function secretTypeNamed(name: string): SecretType | undefined {
  return SECRET_TYPES.find((type) => type.name === name);
}

/** Nobody can tell an unknown type's public fields from its secret ones, so all of them count as the secret. */
export function secretTypeOf(key: PublicKey): SecretType {
  return (
    secretTypeNamed(key.type) ?? { name: key.type, secretFields: () => struct({ data: rest }), isMatch: () => true }
  );
}
