import { SshwireError } from '@sshwire/wire';
import type { Contents } from './read/found.js';

const NAMES: Readonly<Record<Contents, string>> = {
  'public-key': 'a public key',
  certificate: 'an SSH certificate',
  'private-key': 'a private key',
  signature: 'an SSH signature',
  krl: 'a key revocation list',
  x509: 'an X.509 (TLS) certificate or its like',
  pkcs12: 'a PKCS#12 bundle',
  pgp: 'a PGP key or message',
  ssh1: 'an SSH-1 key',
  other: 'a PEM block of another kind',
};

const CURES: Readonly<Partial<Record<Contents, string>>> = {
  'public-key': 'a private key is usually in the file without .pub, a certificate in the one ending in -cert.pub',
  certificate: 'the key that it certifies is usually in the file named without -cert',
  'private-key': 'keep it secret; its public key is usually in the file ending in .pub',
  x509: '"openssl x509 -pubkey -noout" prints its public key',
  pkcs12: '"openssl pkcs12 -in FILE -nocerts -out key.pem" takes out the private key that it holds',
  pgp: '"gpg --export-ssh-key" prints the SSH form of a key',
  ssh1: 'nothing accepts those any more, so make a new key',
};

/** The `wrong-kind` error for finding `holds` in place of `expected`, or of anything that SSH uses. */
export function wrongKind(holds: Contents, expected?: Contents): SshwireError {
  const wanted = expected && holds !== 'pkcs12' ? NAMES[expected] : 'something that SSH uses';
  const mismatch = `this is ${NAMES[holds]}, not ${wanted}`;
  return new SshwireError('wrong-kind', CURES[holds] ? `${mismatch}; ${CURES[holds]}` : mismatch);
}
