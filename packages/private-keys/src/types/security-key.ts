import { keyFieldsCodec, type SkEcdsaKey, type SkEd25519Key } from '@sshwire/keys';
import { binary, byte, encode, sshText, struct } from '@sshwire/wire';
import type { SecretType } from './secret-type.js';

// The file holds only a handle. The secret stays in the authenticator, so there is nothing to check or sign with.
const handleFields = struct({ flags: byte, handle: binary, reserved: binary });

export const skEcdsa: SecretType<SkEcdsaKey> = {
  name: 'sk-ecdsa-sha2-nistp256@openssh.com',
  secretFields: () => handleFields,
  repeatedFields: (key) => encode(sshText, key.application),
  isMatch: () => true,
};

export const skEd25519: SecretType<SkEd25519Key> = {
  name: 'sk-ssh-ed25519@openssh.com',
  secretFields: () => handleFields,
  repeatedFields: (key) => encode(keyFieldsCodec(key.type), key),
  isMatch: () => true,
};
