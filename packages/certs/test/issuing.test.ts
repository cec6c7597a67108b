import { generateKeyPairSync, sign } from 'node:crypto';
import { formatCertificate, issueCertificate } from '@sshwire/certs';
import { createSigner, formatPublicKey, parsePublicKey } from '@sshwire/keys';
import { afterEach, expect, it, vi } from 'vitest';
import { fixture } from '#test/fixtures';
import { user, useSshd } from '#test/sshd';
import { describeWith } from '#test/tools';

function serviceSigner(...kind) {
  const { publicKey, privateKey } = generateKeyPairSync(...kind);
  const spki = publicKey.export({ format: 'der', type: 'spki' }).toString('base64');
  return createSigner(parsePublicKey(spki), async (data, { hash }) => sign(hash, data, privateKey));
}

const request = { publicKey: parsePublicKey(fixture('ed25519.pub')), role: 'user', keyId: 'id', principals: [user] };
const issue = (more) => issueCertificate(serviceSigner('ed25519'), { ...request, ...more });
const NOW = 1_800_000_030n;
afterEach(() => void vi.useRealTimers());

it.each([
  [{ validBefore: '+8h' }, 0n, NOW + 28_800n],
  [{ validAfter: '-5m', validBefore: '20300101Z' }, NOW - 300n, 1_893_456_000n],
  [{ validity: '+8h' }, NOW - 90n, NOW + 28_800n],
  [{ validity: '-5m:+1d' }, NOW - 300n, NOW + 86_400n],
  [{ validity: 'always:forever' }, 0n, 2n ** 64n - 1n],
])('%j is a validity', async (times, validAfter, validBefore) => {
  vi.useFakeTimers({ toFake: ['Date'], now: Number(NOW) * 1000 });
  expect(await issue(times)).toMatchObject({ validAfter, validBefore });
});

it.each([
  { validBefore: '8h' },
  { validBefore: '2030-01-01' },
  { validBefore: 'always' },
  { validAfter: 'forever', validBefore: 'forever' },
  { validity: '8h' },
  { validity: 3600 },
  { validity: '+8h', validBefore: '+52w' },
  { validity: '+8h', validBefore: new Date('2100-01-01') },
  { valdity: '+8h', validBefore: 'forever' },
  { validBefore: `0x${Date.now().toString(16)}` },
  { validity: '+8h', validBefore: 'forever' },
  { validity: '+8h', validAfter: 5n },
  { validBefore: '+1h', serial: 2 ** 53 },
  { validBefore: '+1h', serial: 1.5 },
  { validBefore: '+1h', serial: -1 },
  { validBefore: '+1h', publicKey: fixture('ed25519.pub') },
])('%o is refused', async (more) => {
  await expect(issue(more)).rejects.toMatchObject({ code: 'invalid-argument' });
});

describeWith(['sshd', 'ssh'], 'a CA in a key service', () => {
  const sshd = useSshd();

  it.each([
    ['ec', { namedCurve: 'P-256' }],
    ['ec', { namedCurve: 'P-384' }],
    ['ec', { namedCurve: 'P-521' }],
    ['rsa', { modulusLength: 2048 }],
    ['ed25519', {}],
  ])('of %s %j issues what sshd accepts', async (...kind) => {
    const authority = serviceSigner(...kind);
    const certificate = await issueCertificate(authority, { ...request, serial: 2 ** 53 - 1, validity: '+8h' });
    sshd.trust({ authorities: formatPublicKey(authority.publicKey) });
    expect(sshd.logIn({ key: 'ed25519', certificate: formatCertificate(certificate) }).stdout).toBe('asked\n');
    expect(sshd.readLog()).toContain('serial 9007199254740991');
  });
});
