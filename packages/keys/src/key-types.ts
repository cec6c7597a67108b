import type { Codec } from '@sshwire/wire';
import { likelyText } from '@sshwire/wire/support';
import { type DsaKey, dsa } from './types/dsa.js';
import { type EcdsaKey, ecdsaP256, ecdsaP384, ecdsaP521 } from './types/ecdsa.js';
import { type Ed448Key, type Ed25519Key, ed448, ed25519 } from './types/eddsa.js';
import type { KeyType } from './types/key-type.js';
import { type MlDsa44Ed25519Key, mlDsa44Ed25519 } from './types/mldsa.js';
import { type RsaKey, rsa } from './types/rsa.js';
import { type SkEcdsaKey, type SkEd25519Key, skEcdsa, skEd25519 } from './types/security-key.js';
import type { UnknownKey } from './types/unknown.js';

/** A key of a type that sshwire can verify with. */
export type KnownKey =
  Ed25519Key | RsaKey | EcdsaKey | SkEd25519Key | SkEcdsaKey | MlDsa44Ed25519Key | Ed448Key | DsaKey;

/** Plain readonly data, told apart by `type`. */
export type PublicKey = KnownKey | UnknownKey;

export const KEY_TYPES: readonly KeyType<PublicKey>[] = [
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

/** The name that opens a key or a signature. */
export const typeName: Codec<string> = likelyText(KEY_TYPES.map(({ name }) => name));

const BY_NAME = indexBy((name) => name);
const BY_CERTIFICATE_NAME = indexBy(certificateTypeOf);

export function keyTypeNamed(name: string): KeyType<PublicKey> | undefined {
  return BY_NAME.get(name);
}

/** Whether sshwire knows the key's type. Never fails. */
export function isKnownKey(key: PublicKey): key is KnownKey {
  return BY_NAME.has(key.type);
}

/** Whether sshwire knows a plain key type of this name. Never fails. */
export function isKnownKeyType(name: string): boolean {
  return BY_NAME.has(name);
}

/** The size that `ssh-keygen -l` shows; nothing for an unknown type. Never fails. */
export function keyBits(key: PublicKey): number | undefined {
  return BY_NAME.get(key.type)?.bits(key);
}

/** What `ssh-keygen -l` calls a key or a certificate, such as `ED25519` or `RSA-CERT`; an unknown type's name. Never fails. */
export function keyLabel({ type }: { readonly type: string }): string {
  const certified = BY_CERTIFICATE_NAME.get(type);
  return certified ? `${certified.label}-CERT` : (BY_NAME.get(type)?.label ?? type);
}

/** The type name of a certificate for a key of this type. Never fails. */
export function certificateTypeOf(keyType: string): string {
  return `${keyType.replace(/@openssh\.com$/, '')}-cert-v01@openssh.com`;
}

/** The type of key inside a certificate of this type, if sshwire knows it. Never fails. */
export function certifiedTypeOf(certificateType: string): string | undefined {
  return BY_CERTIFICATE_NAME.get(certificateType)?.name;
}

function indexBy(spell: (name: string) => string): ReadonlyMap<string, KeyType<PublicKey>> {
  return new Map(KEY_TYPES.flatMap((type) => [type.name, ...(type.aliases ?? [])].map((name) => [spell(name), type])));
}
