import { compositePublicKey, compositeSigner, randomBytes } from '@sshwire/crypto';
import { isSameKey, type MlDsa44Ed25519Key } from '@sshwire/keys';
import { fixedBytes, prefixed, struct } from '@sshwire/wire';
import type { SecretType } from './secret-type.js';

const SEEDS_LENGTH = 64;

export const mlDsa44Ed25519: SecretType<MlDsa44Ed25519Key, { readonly seeds: Uint8Array }> = {
  name: 'ssh-mldsa44-ed25519@openssh.com',
  secretFields: () => struct({ seeds: prefixed(fixedBytes(SEEDS_LENGTH)) }),
  isMatch: ({ key, secret }) => isSameKey(key, publicKeyOf(secret.seeds)),
  signer: ({ secret }) => compositeSigner(secret.seeds),
  async generate() {
    const seeds = randomBytes(SEEDS_LENGTH);
    return { key: publicKeyOf(seeds), secret: { seeds } };
  },
};

function publicKeyOf(seeds: Uint8Array): MlDsa44Ed25519Key {
  return { type: 'ssh-mldsa44-ed25519@openssh.com', ...compositePublicKey(seeds) };
}
