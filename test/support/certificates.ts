import { createPrivateKey, sign } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { base64, blobOf, bytesOf, str, u32, u64 } from './bytes.js';
import { fixture } from './fixtures.js';
import { scratchFile } from './scratch.js';
import { run } from './tools.js';

/** The line that `ssh-keygen -s` makes from a fixture's private key and a public key line. */
export function certifyWithSshKeygen(caName, keyLine, args = []) {
  const key = scratchFile(keyLine, 'key.pub');
  run('ssh-keygen', ['-q', '-s', scratchFile(fixture(caName)), '-I', 'id', ...args, key]);
  return readFileSync(key.replace(/\.pub$/, '-cert.pub'), 'utf8');
}

/** A certificate with fields that no honest tool would write, properly signed by the `rsa` fixture. */
export function craftCertificate(overrides = {}) {
  const fields = {
    type: str('ssh-ed25519-cert-v01@openssh.com'),
    nonce: str(new Uint8Array(32)),
    key: blobOf(fixture('ed25519.pub')).subarray(15),
    serial: u64(1),
    role: u32(1),
    keyId: str('id'),
    principals: str(str('alice')),
    validity: bytesOf(u64(0), u64(2n ** 64n - 1n)),
    criticalOptions: str(),
    extensions: str(),
    reserved: str(),
    signatureKey: str(blobOf(fixture('rsa.pub'))),
    ...overrides,
  };
  const signed = bytesOf(...Object.values(fields));
  const signature = sign('sha512', signed, createPrivateKey(fixture('rsa.pem')));
  const blob = bytesOf(signed, str(str('rsa-sha2-512'), str(signature)));
  return { signed, blob, line: `ssh-ed25519-cert-v01@openssh.com ${base64(blob)}` };
}
