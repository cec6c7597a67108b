import { randomBytes } from 'node:crypto';
import { parseCertificate, verifyCertificate } from '@sshwire/certs';
import { isValidSignature, parsePublicKey } from '@sshwire/keys';
import { parsePrivateKey } from '@sshwire/private-keys';
import ssh2 from 'ssh2';
import sshpk from 'sshpk';
import { contest } from './contest.js';
import { fixture } from './workbench.js';

const KEYS = [
  { name: 'Ed25519', file: 'ed25519', hash: undefined },
  { name: 'ECDSA P-256', file: 'p256', hash: undefined },
  { name: 'RSA 2048', file: 'rsa', hash: 'sha512' },
];

export async function signatures(): Promise<void> {
  const data = randomBytes(300);
  for (const { name, file, hash } of KEYS) {
    const ours = parsePrivateKey(fixture(file));
    const theirs = ssh2.utils.parseKey(fixture(file));
    if (theirs instanceof Error) throw theirs;
    const [ourSignature, theirSignature] = [await ours.sign(data), theirs.sign(data, hash)];
    await contest({
      work: `${name} sign, 300 bytes, key reused`,
      peer: 'ssh2',
      ours: () => ours.sign(data),
      theirs: () => theirs.sign(data, hash),
      // ECDSA signatures are random, so they can only both be valid.
      agree: (left, right) =>
        file === 'p256'
          ? isValidSignature(ours.publicKey, data, left) && theirs.verify(data, right)
          : right.equals(left.blob),
    });
    await contest({
      work: `${name} verify, key reused`,
      peer: 'ssh2',
      ours: () => isValidSignature(ours.publicKey, data, ourSignature),
      theirs: () => theirs.verify(data, theirSignature, hash),
      agree: (left, right) => left && right,
    });
  }

  const line = fixture('ed25519-cert.pub');
  const policy = {
    authorities: [parsePublicKey(fixture('ca.pub'))],
    role: 'user',
    principal: 'alice',
    enforcedOptions: ['force-command'],
  } as const;
  const authority = sshpk.parseKey(fixture('ca.pub'), 'ssh');
  await contest({
    work: 'Parse and verify an Ed25519 certificate',
    peer: 'sshpk (parsing only)',
    ours: () => verifyCertificate(parseCertificate(line), policy).principal,
    theirs: () => sshpk.parseCertificate(line, 'openssh'),
    agree: (principal, parsed) =>
      principal === parsed.subjects[0]?.uid && parsed.issuerKey?.fingerprint().matches(authority) === true,
  });
}
