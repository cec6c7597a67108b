import { addIdentity } from '@sshwire/agent';
import { issueCertificate, verifyCertificate } from '@sshwire/certs';
import { formatPrivateKey, parsePrivateKey, unlockPrivateKey } from '@sshwire/private-keys';
import { verifyMessage } from '@sshwire/sshsig';
import { checkHostKey, parseAuthorizedKeys, parseKnownHosts, verifyAuthorizedKey } from '@sshwire/trust';
import { expect, it } from 'vitest';
import { codeOf, verdictOf } from '#test/errors';
import { fixture } from '#test/fixtures';

const key = parsePrivateKey(fixture('ed25519'));
const { publicKey } = key;
const request = { publicKey, role: 'user', keyId: 'id', principals: ['al'], validBefore: 'forever' };
const policy = { authorities: [publicKey], role: 'user', principal: 'al' };

it("lets a caller's own members pass", async () => {
  const certificate = await issueCertificate(key, { ...request, from: 'alice@example.com' });
  expect(verifyCertificate(certificate, { ...policy, revocationUrl: 'https://ca.example/krl' }).keyId).toBe('id');
  expect(
    verifyAuthorizedKey(parseAuthorizedKeys(fixture('ed25519.pub')), { key: publicKey, hostname: 'web1' }).entry.line,
  ).toBe(1);
  expect(checkHostKey(parseKnownHosts(''), { host: 'prod:db', key: publicKey }).status).toBe('unknown');
});

it.each([{ lifetimeSeconds: 60 }, { requireConfirmation: true }, { allowedHosts: ['a'] }])(
  'addIdentity refuses %j',
  async (options) => {
    await expect(addIdentity(undefined, key, options)).rejects.toThrow('would be ignored');
  },
);

it.each([
  { keyPassword: 'x' },
  { encrypt: true },
  { rounds: 16 },
  { kdf: { name: 'bcrypt' } },
  { cipher: 'aes256-ctr' },
])('formatPrivateKey refuses %j without a passphrase', async (options) => {
  await expect(formatPrivateKey(key, options)).rejects.toMatchObject({ code: 'invalid-argument' });
  expect(codeOf(parsePrivateKey.bind(undefined, await formatPrivateKey(key, { ...options, passphrase: 'x' })))).toBe(
    'passphrase-required',
  );
});

it.each([{ principal: 'al' }, { allowedSigners: 'al ssh-ed25519 AAAA' }])('verifyMessage refuses %j', (extra) => {
  const verify = () =>
    verifyMessage(fixture('ed25519.sig'), fixture('message'), { namespace: 'file', signers: [publicKey], ...extra });
  expect(codeOf(verify)).toBe('invalid-argument');
});

it('refuses a now that is made from the seconds of any likely year', async () => {
  const certificate = await issueCertificate(key, { ...request, validAfter: 0n });
  const at = (time) => verdictOf(() => verifyCertificate(certificate, { ...policy, now: new Date(time) }));
  expect([2001, 2020, 2040, 2100].map((year) => at(Date.UTC(year) / 1000))).toEqual(Array(4).fill('invalid-argument'));
  expect([0, 1000, Date.UTC(1971)].map(at)).toEqual(Array(3).fill('accepted'));
});

it("counts Argon2's parallelism in its cost", async () => {
  const text = fixture('ed25519.ppk.locked')
    .replace(/Memory: \d+/, 'Memory: 262144')
    .replace(/Passes: \d+/, 'Passes: 1')
    .replace(/Parallelism: \d+/, 'Parallelism: 32768');
  await expect(unlockPrivateKey(text, 'x')).rejects.toMatchObject({ code: 'limit-exceeded' });
});

it('verifyMessage lets a signers function use members beside it', () => {
  const policy = { namespace: 'file', principal: 'al', allowedSigners: '', signers: () => true };
  expect(verifyMessage(fixture('ed25519.sig'), fixture('message'), policy).namespace).toBe('file');
});

it("does not take a caller's own members for slips because of a word in their names", async () => {
  const text = await formatPrivateKey(key, { encryptedAt: new Date(), encryptionKeyId: 'k1', dbPassword: 'x' });
  expect(parsePrivateKey(text).publicKey).toEqual(publicKey);
  expect(await addIdentity({ add() {} }, key, { knownHosts: 'a', confirmed: true, sessionLifetime: 1 })).toEqual([
    { what: 'key' },
  ]);
  for (const from of ['Alice B. Smith', 'alice.smith', 'Re: access'])
    expect((await issueCertificate(key, { ...request, from })).keyId).toBe('id');
});

it.each(['10.0.0.0/8', '192.0.2.1, ::1', ['2001:db8::/32'], '*.example.com', 'bastion.example.com'])(
  'issueCertificate refuses from: %j',
  (from) => expect(issueCertificate(key, { ...request, from })).rejects.toThrow('source-address'),
);
