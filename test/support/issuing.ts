import { bytesForSigning, formatCertificate, issueCertificate, parseCertificate } from '@sshwire/certs';
import { parsePublicKey } from '@sshwire/keys';
import { parsePrivateKey } from '@sshwire/private-keys';
import { bytesOf, str } from './bytes.js';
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

/** Like `issue`, but it signs options that `issueCertificate` would refuse. */
export async function issueUnchecked({ criticalOptions, extensions, ...request }, ca = 'ca') {
  const listOf = (options) =>
    (Array.isArray(options) ? options : Object.entries(options).map(([name, value]) => ({ name, value }))).map(
      ({ name, value = true, data = value === true ? bytesOf() : str(value) }) => ({ name, data }),
    );
  const contents = {
    ...(await issue(request, ca)),
    ...(criticalOptions && { criticalOptions: listOf(criticalOptions) }),
    ...(extensions && { extensions: listOf(extensions) }),
  };
  const signature = await privateKeyOf(ca).sign(bytesForSigning(contents), { algorithm: request.algorithm });
  return parseCertificate(formatCertificate({ ...contents, signature }));
}
