import { generateKeyPairSync } from 'node:crypto';
import { formatCertificate, issueCertificate, parseCertificate, verifyCertificate } from '@sshwire/certs';
import { parsePublicKey } from '@sshwire/keys';
import { generatePrivateKey } from '@sshwire/private-keys';
import { fromKeyObject } from '@sshwire/private-keys/node';
import { describe, expect, it } from 'vitest';
import { createAuthenticator } from '#test/authenticator';
import { str } from '#test/bytes';
import { certifyWithSshKeygen, craftCertificate } from '#test/certificates';
import { verdictOf } from '#test/errors';
import { fixture, isPortable, KEY_NAMES } from '#test/fixtures';
import { issue, issueUnchecked, privateKeyOf, publicKeyOf } from '#test/issuing';
import { describeWith, run } from '#test/tools';

const policy = { authorities: [publicKeyOf('ca'), publicKeyOf('rsa')], role: 'user', principal: 'alice' };
const verdict = (certificate, changes = {}) =>
  verdictOf(() => verifyCertificate(certificate, { ...policy, ...changes }));
const crafted = (fields) => parseCertificate(craftCertificate(fields).blob);

describe("ssh-keygen's certificate", () => {
  const certificate = parseCertificate(fixture('p256-cert.pub'));
  const enforcedOptions = ['force-command'];

  it('gives its permissions and restrictions', () => {
    expect(verifyCertificate(certificate, { ...policy, enforcedOptions })).toMatchObject({
      keyId: 'p256 id',
      principal: 'alice',
      forceCommand: '/bin/true',
      touchRequired: true,
      verifyRequired: false,
      permissions: { x11Forwarding: true, agentForwarding: true, portForwarding: true, pty: true, userRc: true },
    });
  });

  it.each([
    [{ authorities: [] }, 'untrusted'],
    [{ authorities: [publicKeyOf('p256')] }, 'untrusted'],
    [{ authorities: () => false }, 'untrusted'],
    [{ authorities: (key, given) => key.type === 'ssh-ed25519' && given.keyId === 'p256 id' }, 'accepted'],
    [{ role: 'host' }, 'wrong-role'],
    [{ principal: 'Alice' }, 'wrong-principal'],
    [{ now: new Date('2024-12-31T23:59:59.999Z') }, 'not-yet-valid'],
    [{ now: new Date('2025-01-01T00:00:00Z') }, 'accepted'],
    [{ now: new Date('2099-12-31T23:59:59.999Z') }, 'accepted'],
    [{ now: new Date('2100-01-01T00:00:00Z') }, 'expired'],
    [{ isRevoked: () => true }, 'revoked'],
    [{ enforcedOptions: [] }, 'unknown-critical-option'],
  ])('%#: %o is %s', (changes, expected) => {
    expect(verdict(certificate, { enforcedOptions, ...changes })).toBe(expected);
  });

  it.each([
    { authorities: undefined },
    { authorities: async () => false },
    { authorities: () => 1 },
    { isRevoked: async () => false },
    { isRevoked() {} },
    { principal: undefined },
    { principal: '' },
    { role: undefined },
    { now: new Date('never') },
    { now: Date.now() },
    { enforcedOptions: 'force-command' },
  ])('%#: fails closed on the mistake %o', (changes) => {
    expect(verdict(certificate, { enforcedOptions, ...changes })).toBe('invalid-argument');
  });

  it('is judged by what was signed, not by what the object says', () => {
    expect(verdict({ ...certificate, principals: ['root'] }, { principal: 'root' })).toBe('bad-signature');
    const criticalOptions = [{ ...certificate.criticalOptions[0], value: '/bin/sh' }];
    expect(verifyCertificate({ ...certificate, criticalOptions }, { ...policy, enforcedOptions }).forceCommand).toBe(
      '/bin/true',
    );
  });
});

describe('principals', () => {
  it.each([
    ['host', '*.example.com', 'accepted'],
    ['host', 'a?.example.com', 'accepted'],
    ['host', '!b,*', 'wrong-principal'],
    ['user', '*', 'wrong-principal'],
  ])('a %s principal %s is %s', async (role, pattern, expected) => {
    expect(verdict(await issue({ role, principals: [pattern] }), { role, principal: 'a1.example.com' })).toBe(expected);
  });

  it('an empty list needs an opt-in', () => {
    const certificate = crafted({ principals: str() });
    expect([verdict(certificate), verdict(certificate, { allowEmptyPrincipals: true })]).toEqual([
      'wrong-principal',
      'accepted',
    ]);
  });
});

describe('options', () => {
  it.each([
    ['192.0.2.0/24,2001:db8::/32', '192.0.2.255', true],
    ['192.0.2.0/24', '192.0.3.0', false],
    ['192.0.2.0/24', '::ffff:192.0.2.1', true],
    ['192.0.2.0/24', '::FFFF:c000:201', true],
    ['2001:db8::/32', '2001:DB8:0::1', true],
    ['::/0', '192.0.2.1', false],
    ['0.0.0.0/0', '::1', false],
    ['0.0.0.0/0', undefined, false],
    ['0.0.0.0/0', 'example.com', false],
    ['0.0.0.0/0', '192.0.2.01', false],
    ...['192.0.2.1/24', '192.0.2.*', '', '!192.0.2.9', ' 192.0.2.9', '192.0.2.0/33'].map((bad) => [
      `192.0.2.1,${bad}`,
      '192.0.2.1',
      false,
    ]),
  ])('source-address %s from %s', async (list, sourceAddress, isAccepted) => {
    const certificate = await issueUnchecked({ criticalOptions: { 'source-address': list } });
    expect(verdict(certificate, { sourceAddress })).toBe(isAccepted ? 'accepted' : 'wrong-source-address');
  });

  it.each([
    [
      'a repeated command',
      { criticalOptions: str(str('force-command'), str(str('a')), str('force-command'), str(str('a'))) },
      'malformed',
    ],
    ['a command without a value', { criticalOptions: str(str('force-command'), str()) }, 'malformed'],
    ['a flag with a value', { extensions: str(str('permit-pty'), str(str('yes'))) }, 'malformed'],
    ['an unknown extension', { extensions: str(str('x@example.com'), str([1])) }, 'accepted'],
    ['an unknown critical option', { criticalOptions: str(str('x@example.com'), str()) }, 'unknown-critical-option'],
  ])('%s', (_, fields, expected) => {
    expect(verdict(crafted(fields), { enforcedOptions: ['force-command'] })).toBe(expected);
  });

  it('a host certificate may have no critical option at all', async () => {
    const certificate = await issue({ role: 'host', criticalOptions: { 'source-address': '::/0' } });
    expect(verdict(certificate, { role: 'host', sourceAddress: '::1', enforcedOptions: ['source-address'] })).toBe(
      'unknown-critical-option',
    );
  });
});

it('weak algorithms need an opt-in', async () => {
  const short = fromKeyObject(generateKeyPairSync('rsa', { modulusLength: 1016 }).privateKey);
  const request = {
    publicKey: publicKeyOf('ed25519'),
    role: 'user',
    keyId: '',
    principals: ['alice'],
    validBefore: 'forever',
  };
  const certificates = [
    await issue({ algorithm: 'ssh-rsa' }, 'rsa'),
    await issue({ publicKey: short.publicKey }),
    await issueCertificate(short, request),
  ];
  if (!isPortable) certificates.push(await issue({}, 'dsa'));
  for (const certificate of certificates) {
    const authorities = [certificate.signatureKey];
    expect([
      verdict(certificate, { authorities }),
      verdict(certificate, { authorities, allowWeakAlgorithms: true }),
    ]).toEqual(['weak-algorithm', 'accepted']);
  }
});

describe('issuing', () => {
  it.each([
    { principals: [] },
    { principals: 'alice' },
    { principals: [''] },
    { validBefore: undefined },
    { validBefore: Date.now() },
    { validAfter: 5n, validBefore: 5n },
    { publicKey: undefined },
    { forceCommand: 'ls' },
    { criticalOptions: new Map([['force-command', 'x']]) },
  ])('%#: refuses %o', async (request) => {
    await expect(issue(request)).rejects.toMatchObject({ code: 'invalid-argument' });
  });

  it('notices a signer that signs with another key', async () => {
    const signer = { publicKey: publicKeyOf('ca'), sign: (data) => privateKeyOf('ed25519').sign(data) };
    await expect(issueCertificate(signer, await issue())).rejects.toMatchObject({ code: 'bad-signature' });
  });

  it('uses a new nonce each time, and works with ML-DSA on both sides', async () => {
    const key = await generatePrivateKey('mldsa44-ed25519');
    const template = await issue();
    const certificate = await issueCertificate(key, { ...template, publicKey: key.publicKey });
    expect(certificate.type).toBe('ssh-mldsa44-ed25519-cert-v01@openssh.com');
    expect(certificate.nonce).not.toEqual(template.nonce);
    expect(verdict(certificate, { authorities: [key.publicKey] })).toBe('accepted');
  });

  describeWith(['ssh-keygen'], 'against ssh-keygen', () => {
    const listing = (line) => run('ssh-keygen', ['-L', '-f', '-'], { input: line });
    const keyLines = [
      ...KEY_NAMES.map((name) => fixture(`${name}.pub`)),
      createAuthenticator('ecdsa').line,
      createAuthenticator('ed25519').line,
    ];
    const authorities = ['ca', 'rsa', 'p256', 'p384', 'p521'];

    it.each(keyLines.map((line, index) => [line.split(' ')[0], authorities[index % authorities.length], line]))(
      '%s under %s lists as its own does',
      async (_, ca, line) => {
        const args = [
          '-n',
          'a,b',
          '-z',
          '9',
          '-V',
          '20250101:20260101',
          '-O',
          'source-address=::1',
          '-O',
          'force-command=ls',
        ];
        const ours = await issue(
          {
            publicKey: parsePublicKey(line),
            principals: ['a', 'b'],
            serial: 9n,
            validAfter: new Date('2025-01-01'),
            validBefore: new Date('2026-01-01'),
            criticalOptions: { 'source-address': '::1', 'force-command': 'ls' },
          },
          ca,
        );
        expect(listing(formatCertificate(ours))).toBe(listing(certifyWithSshKeygen(ca, line, args)));
      },
    );

    it('a host certificate has no extensions', async () => {
      expect(listing(formatCertificate(await issue({ role: 'host' })))).toBe(
        listing(certifyWithSshKeygen('ca', fixture('ed25519.pub'), ['-h', '-n', 'alice'])),
      );
    });
  });
});
