import {
  bytesForSigning,
  certificateCodec,
  FOREVER,
  formatCertificate,
  isSignedByItsAuthority,
  parseCertificate,
  toDate,
} from '@sshwire/certs';
import { isSameKey, parsePublicKey } from '@sshwire/keys';
import { encode, SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import { describe, expect, it } from 'vitest';
import { createAuthenticator } from '#test/authenticator';
import { blobOf, bytesOf, flipped, hex, str, u32 } from '#test/bytes';
import { certifyWithSshKeygen, craftCertificate } from '#test/certificates';
import { codeOf } from '#test/errors';
import { fixture, KEY_NAMES } from '#test/fixtures';
import { describeWith } from '#test/tools';

it.each(KEY_NAMES)('reads every field that ssh-keygen gave the %s certificate, and writes it back', (name) => {
  const line = fixture(`${name}-cert.pub`);
  const certificate = parseCertificate(line);
  expect(certificate).toMatchObject({
    type: line.split(' ')[0],
    serial: 2n ** 64n - 1n,
    role: 'user',
    keyId: `${name} id`,
    principals: ['alice', 'deploy'],
    criticalOptions: [{ name: 'force-command', data: str('/bin/true'), value: '/bin/true' }],
    reserved: hex(''),
    signature: { algorithm: 'ssh-ed25519' },
    comment: `${name}@example.com`,
  });
  expect(certificate.nonce).toHaveLength(32);
  expect(certificate.extensions.slice(0, 2)).toEqual([
    { name: 'note@example.com', data: str('hello'), value: 'hello' },
    { name: 'permit-X11-forwarding', data: hex('') },
  ]);
  expect([certificate.validAfter, certificate.validBefore].map(toDate)).toEqual([
    new Date('2025-01-01'),
    new Date('2100-01-01'),
  ]);
  expect(isSameKey(certificate.publicKey, parsePublicKey(fixture(`${name}.pub`)))).toBe(true);
  expect(isSameKey(certificate.signatureKey, parsePublicKey(fixture('ca.pub')))).toBe(true);
  expect(isSignedByItsAuthority(certificate)).toBe(true);
  expect(`${formatCertificate(certificate)}\n`).toBe(line);
  expect(parseCertificate(formatCertificate(certificate, 'rfc4716'))).toEqual(certificate);
});

describe('integrity', () => {
  const blob = blobOf(fixture('ed25519-cert.pub'));

  it('is lost with any changed bit of the bytes', () => {
    const parsed = [...blob.keys()].map((index) => attempt(() => parseCertificate(flipped(blob, index))));
    const readable = parsed.filter((result) => !(result instanceof SshwireError));
    expect(readable.length).toBeGreaterThan(200);
    expect(readable.filter(isSignedByItsAuthority)).toEqual([]);
  });

  it('is lost with a changed field, although the source bytes are still there', () => {
    expect(isSignedByItsAuthority({ ...parseCertificate(blob), principals: ['root'] })).toBe(false);
  });

  it('survives a change to the input, and a structured clone', () => {
    const input = Buffer.from(blob);
    const certificate = parseCertificate(input);
    input.fill(0);
    expect(isSignedByItsAuthority(structuredClone(certificate))).toBe(true);
  });

  it('covers the bytes as they came, not as we would write them', () => {
    const crafted = craftCertificate({ keyId: str('id\0') });
    const certificate = parseCertificate(crafted.blob);
    expect(certificate.keyId).toBe('id');
    expect(bytesForSigning(certificate)).toEqual(crafted.signed);
    expect(encode(certificateCodec, certificate)).toEqual(crafted.blob);
    expect(isSignedByItsAuthority(certificate)).toBe(true);
    expect(isSignedByItsAuthority({ ...certificate, serial: 2n })).toBe(false);
  });
});

it('keeps options unjudged, in their order and with duplicates', () => {
  const criticalOptions = str(str('z'), str([1]), str('a'), str(str()), str('z'), str());
  expect(parseCertificate(craftCertificate({ criticalOptions }).blob).criticalOptions).toEqual([
    { name: 'z', data: hex('01') },
    { name: 'a', data: str(), value: '' },
    { name: 'z', data: hex('') },
  ]);
});

it('has no Date for forever', () => {
  expect(parseCertificate(craftCertificate().blob).validBefore).toBe(FOREVER);
  expect(toDate(FOREVER)).toBeUndefined();
});

it.each([
  [
    'a CA key that is a certificate',
    craftCertificate({ signatureKey: str(blobOf(fixture('rsa-cert.pub'))) }).blob,
    'malformed',
  ],
  ['a third role', craftCertificate({ role: u32(3) }).blob, 'malformed'],
  ['257 principals', craftCertificate({ principals: str(...Array(257).fill(str('a'))) }).blob, 'limit-exceeded'],
  ['a NUL inside a principal', craftCertificate({ principals: str(str('root\0x')) }).blob, 'malformed'],
  ['an option without data', craftCertificate({ extensions: str(str('a')) }).blob, 'truncated'],
  ['an unknown type', craftCertificate({ type: str('new-cert-v01@openssh.com') }).blob, 'unsupported'],
  ['leftover bytes', bytesOf(craftCertificate().blob, [0]), 'trailing-data'],
  ['a type word that disagrees', craftCertificate().line.replace('ed25519', 'rsa'), 'malformed'],
  ['a plain key', fixture('ed25519.pub'), 'wrong-kind'],
])('refuses %s', (_, input, code) => {
  expect(codeOf(() => parseCertificate(input))).toBe(code);
});

describeWith(['ssh-keygen'], 'certificates that ssh-keygen has just made', () => {
  it.each([
    ['rsa', 'rsa-sha2-256'],
    ['rsa', 'ssh-rsa'],
    ['p384', 'ecdsa-sha2-nistp384'],
    ['p521', 'ecdsa-sha2-nistp521'],
  ])('a host certificate from a %s CA using %s', (ca, algorithm) => {
    const certificate = parseCertificate(certifyWithSshKeygen(ca, fixture('p256.pub'), ['-h', '-t', algorithm]));
    expect(certificate).toMatchObject({ role: 'host', principals: [], validAfter: 0n, signature: { algorithm } });
    expect(isSignedByItsAuthority(certificate)).toBe(true);
  });

  it.each(['ecdsa', 'ed25519'])('for an %s security key', (kind) => {
    const token = createAuthenticator(kind, 'ssh:work');
    const certificate = parseCertificate(certifyWithSshKeygen('ca', token.line));
    expect(certificate.publicKey).toMatchObject({ type: token.type, application: 'ssh:work' });
    expect(isSignedByItsAuthority(certificate)).toBe(true);
  });
});
