// A small certificate authority: it gives a listed person's key a certificate for eight hours.
//
//   node examples/dist/certificate-authority.js CA_KEY PERSON PUBLIC_KEY > id-cert.pub
//
// Servers trust it with `TrustedUserCAKeys`. A real one first proves who PERSON is, with single sign-on for instance.
import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { auditKey } from '@sshwire/audit';
import { formatCertificate, issueCertificate } from '@sshwire/certs';
import { fingerprint, parsePublicKey } from '@sshwire/keys';
import { unlockPrivateKey } from '@sshwire/private-keys';

const ACCOUNTS = new Map([
  ['alice@example.com', ['alice', 'deploy']],
  ['bob@example.com', ['bob']],
]);

const [caFile = '', person = '', keyFile = ''] = process.argv.slice(2);

const principals = ACCOUNTS.get(person);
if (!principals) throw new Error('this person has no account');

const publicKey = parsePublicKey(await readFile(keyFile));
const [weakness] = auditKey(publicKey);
if (weakness) throw new Error(`this key is too weak. ${weakness.message}`);

const authority = await unlockPrivateKey(await readFile(caFile), process.env.CA_PASSPHRASE);
const certificate = await issueCertificate(authority, {
  publicKey,
  role: 'user',
  keyId: person,
  principals,
  // A serial of its own lets a revocation list name this one certificate.
  serial: randomBytes(8).readBigUInt64BE(),
  validity: '-5m:+8h',
  extensions: { 'permit-pty': true },
});
authority.destroy();

console.error(`issued serial ${certificate.serial} to ${person} for ${fingerprint(publicKey)}`);
console.log(formatCertificate(certificate));
