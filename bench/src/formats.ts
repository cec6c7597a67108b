import { randomBytes } from 'node:crypto';
import { parseCertificate } from '@sshwire/certs';
import { fingerprint, formatPublicKey, parsePublicKey } from '@sshwire/keys';
import { binary, byte, decode, encode, struct, uint32 } from '@sshwire/wire';
import * as packed from 'micro-packed';
import sshpk from 'sshpk';
import { contest } from './contest.js';
import { fixture } from './workbench.js';

export async function formats(): Promise<void> {
  const ours = struct({ type: byte, key: binary, data: binary, flags: uint32 });
  const theirs = packed.struct({
    type: packed.U8,
    key: packed.bytes(packed.U32BE),
    data: packed.bytes(packed.U32BE),
    flags: packed.U32BE,
  });
  const request = { type: 13, key: new Uint8Array(randomBytes(51)), data: new Uint8Array(randomBytes(300)), flags: 4 };
  const bytes = encode(ours, request);
  await contest({
    work: 'Decode a four-field sign request',
    peer: 'micro-packed',
    ours: () => decode(ours, bytes),
    theirs: () => theirs.decode(bytes),
  });
  await contest({
    work: 'Encode it',
    peer: 'micro-packed',
    ours: () => encode(ours, request),
    theirs: () => theirs.encode(request),
  });

  for (const [name, file] of [
    ['an Ed25519', 'ed25519'],
    ['an RSA', 'rsa'],
    ['a P-256', 'p256'],
  ] as const) {
    const line = fixture(`${file}.pub`);
    await contest({
      work: `Parse ${name} line and fingerprint it`,
      peer: 'sshpk',
      ours: () => fingerprint(parsePublicKey(line)),
      theirs: () => sshpk.parseKey(line, 'ssh').fingerprint('sha256').toString(),
    });
  }

  const [ourKey, theirKey] = [parsePublicKey(fixture('ed25519.pub')), sshpk.parseKey(fixture('ed25519.pub'), 'ssh')];
  await contest({
    work: 'Write an Ed25519 line',
    peer: 'sshpk',
    ours: () => formatPublicKey(ourKey),
    theirs: () => theirKey.toString('ssh'),
  });

  const certificate = fixture('ed25519-cert.pub');
  await contest({
    work: 'Parse an Ed25519 certificate',
    peer: 'sshpk',
    ours: () => parseCertificate(certificate),
    theirs: () => sshpk.parseCertificate(certificate, 'openssh'),
    agree: (left, right) =>
      left.principals.join() === right.subjects.map(({ uid }) => uid).join() &&
      fingerprint(left.publicKey) === right.subjectKey.fingerprint('sha256').toString(),
  });
}
