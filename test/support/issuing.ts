import { issueCertificate } from '@sshwire/certs';
import { parsePublicKey } from '@sshwire/keys';
import { parsePrivateKey } from '@sshwire/private-keys';
import { fixture } from './fixtures.js';

export const publicKeyOf = (name) => parsePublicKey(fixture(`${name}.pub`));
export const privateKeyOf = (name) => parsePrivateKey(fixture(name));
export const lineOf = (name) => fixture(`${name}.pub`).trim();

/** By default, the `ca` fixture's certificate for the `ed25519` fixture as alice. */
export function issue(request = {}, ca = 'ca') {
  const defaults = {
    publicKey: publicKeyOf('ed25519'),
    role: 'user',
    keyId: 'id',
    principals: ['alice'],
    validBefore: 'forever',
  };
  return issueCertificate(privateKeyOf(ca), { ...defaults, ...request });
}
