import { verifyCertificate } from '@sshwire/certs';
import {
  addKnownHost,
  checkHostKey,
  createKrl,
  formatAllowedSigners,
  formatAuthorizedKey,
  isAllowedSigner,
  isRevoked,
  parseAllowedSigners,
  parseAuthorizedKeys,
  parseKnownHosts,
  removeKnownHost,
  verifyAuthorizedKey,
  verifyHostKey,
} from '@sshwire/trust';
import { describe, expect, it } from 'vitest';
import { codeOf, errorOf, verdictOf } from '#test/errors';
import { issue, lineOf, publicKeyOf } from '#test/issuing';

const key = publicKeyOf('ed25519');
const certificate = await issue();
const krl = createKrl({ keys: [key] });
const hosts = parseKnownHosts(`a.example,[b.example]:2222,::1,fe80::1%eth0,prod:db ${lineOf('ed25519')}`);

describe.each(
  Object.entries({
    verifyCertificate: (more) =>
      verifyCertificate(certificate, { authorities: [publicKeyOf('ca')], role: 'user', principal: 'alice', ...more }),
    verifyAuthorizedKey: (more) => verifyAuthorizedKey(parseAuthorizedKeys(lineOf('ed25519')), { key, ...more }),
    verifyHostKey: (more) => verifyHostKey(hosts, { host: 'a.example', key, ...more }),
    isAllowedSigner: (more) =>
      isAllowedSigner(parseAllowedSigners(`* ${lineOf('ed25519')}`), {
        key,
        principal: 'a',
        namespace: 'git',
        ...more,
      }),
  }),
)('%s', (_, decide) => {
  it.each([
    'krl',
    'KRL',
    'revoked',
    'isrevoked',
    'is_revoked',
    'isRevokd',
    'revokedKeys',
    'revocations',
    'revocationList',
    'revokedFingerprints',
    'userKrl',
    'denyList',
  ])('refuses %s', (name) => {
    expect(errorOf(() => decide({ [name]: krl }))).toMatchObject({
      code: 'invalid-argument',
      message: expect.stringContaining('use isRevoked'),
    });
  });

  it('refuses the present in seconds', () => {
    expect(codeOf(() => decide({ now: new Date(Date.now() / 1000) }))).toBe('invalid-argument');
  });

  it('refuses a Promise', () => {
    expect(errorOf(() => decide({ now: Promise.resolve(new Date()) })).message).toContain('await');
  });

  it.each([
    { krl: undefined, revoked: 0, revokedKeys: [] },
    { krl, isRevoked: () => false },
    {
      username: 'a',
      privateKey: '',
      algorithms: {},
      hostHash: 'sha256',
      hostVerifier() {},
      readyTimeout: 1,
      signature: 1,
      onRevoked() {},
    },
  ])('lets harmless members %# pass', (more) => {
    expect(decide(more)).toBeTruthy();
  });
});

describe('a host', () => {
  const statusOf = (host, port) => checkHostKey(hosts, { host, port, key: publicKeyOf('p256') }).status;

  it.each([
    'a.example:22',
    '[a.example]:22',
    '[::1]',
    'git@a.example',
    'a.example\n',
    'ssh://a.example',
    '::ffff:192.0.2.1:22',
  ])('cannot be %j', (host) => {
    expect([() => statusOf(host), () => removeKnownHost(hosts, { host })].map(codeOf)).toEqual(
      Array(2).fill('invalid-argument'),
    );
  });

  it('may be an IPv6 address, or spelt as in the file', () => {
    expect(['::1', 'fe80::1%eth0', '[b.example]:2222', 'prod:db'].map((host) => statusOf(host))).toEqual(
      Array(4).fill('changed'),
    );
  });

  it('is not added as trusted when it was meant as revoked', () => {
    const add = (more) => verdictOf(() => addKnownHost(hosts, { host: 'c', key, ...more }));
    expect([{ revoked: true }, { isRevoked: true }, { certAuthority: true }, { Marker: 'revoked' }].map(add)).toEqual(
      Array(4).fill('invalid-argument'),
    );
    expect([{ revoked: false }, { revoked: true, marker: 'revoked' }, { isRevoked: () => false }].map(add)).toEqual(
      Array(3).fill('accepted'),
    );
  });
});

it.each(
  Object.entries({
    options: (promise) => formatAuthorizedKey({ key, options: promise }),
    environment: (promise) => formatAuthorizedKey({ key, options: { environment: promise } }),
    "a signer's options": (promise) => formatAllowedSigners([{ key, principals: ['a'], options: promise }]),
    revocations: (promise) => createKrl(promise),
    'a list': (promise) => isRevoked(promise, key),
  }),
)('a Promise does not count as no %s', (_, use) => {
  expect(codeOf(() => use(Promise.resolve({})))).toBe('invalid-argument');
});
