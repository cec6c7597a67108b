import { createPrivateKey, generateKeyPairSync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { formatCertificate } from '@sshwire/certs';
import { formatPublicKey } from '@sshwire/keys';
import {
  describePrivateKey,
  formatPrivateKey,
  fromPrivateJwk,
  parsePrivateKey,
  toPrivateJwk,
  unlockPrivateKey,
} from '@sshwire/private-keys';
import { fromKeyObject, toKeyObject } from '@sshwire/private-keys/node';
import { describe, expect, it } from 'vitest';
import { createAuthenticator } from '#test/authenticator';
import { blobOf, bodyOf, bytesOf, str } from '#test/bytes';
import { codeOf } from '#test/errors';
import { fixture, fixturePath, KEY_NAMES } from '#test/fixtures';
import { openSshFile } from '#test/key-files';
import { scratchFile, scratchPath } from '#test/scratch';
import { describeWith, run } from '#test/tools';

const PASSPHRASE = 'gehéim 合言葉';
const blobIn = (key) => blobOf(formatPublicKey(key.publicKey));
const expectKey = (key, name) => expect(blobIn(key)).toEqual(blobOf(fixture(`${name}.pub`)));

async function expectLocked(text, name) {
  expect(codeOf(() => parsePrivateKey(text))).toBe('passphrase-required');
  await expect(unlockPrivateKey(text, 'wrong')).rejects.toMatchObject({ code: 'wrong-passphrase' });
  expectKey(await unlockPrivateKey(text, PASSPHRASE), name);
}

it.each([
  ...KEY_NAMES,
  'rsa.pem',
  'p256.pem',
  'dsa.pem',
  'rsa.pkcs8',
  'p256.pkcs8',
  'dsa.pkcs8',
  'ed25519.ppk',
  'ed448.ppk',
  'rsa.sshcom',
])('opens %s', async (file) => {
  expectKey(parsePrivateKey(fixture(file)), file.split('.')[0]);
  expectKey(await unlockPrivateKey(fixture(file), 'not needed'), file.split('.')[0]);
});

it.each(['ed25519', 'rsa.pem', 'p256.pem', 'dsa.pem', 'rsa.pkcs8'])(
  'opens %s as binary, and leaves the input alone',
  (file) => {
    const input = bodyOf(fixture(file));
    expectKey(parsePrivateKey(input), file.split('.')[0]);
    expect(input).toEqual(bodyOf(fixture(file)));
  },
);

it.each([
  [
    'ed25519.locked',
    {
      format: 'openssh',
      cipher: 'aes256-ctr',
      kdf: { name: 'bcrypt', parameters: { rounds: 2 } },
      publicKey: { type: 'ssh-ed25519' },
      comment: undefined,
    },
  ],
  [
    'ed25519.ppk.locked',
    {
      format: 'ppk3',
      kdf: { name: 'argon2id', parameters: { memory: 64, passes: 2 } },
      comment: 'ed25519@example.com',
    },
  ],
  ['rsa.ppk2.locked', { format: 'ppk2', cipher: 'aes256-cbc', publicKey: { type: 'ssh-rsa' } }],
  ['rsa.pem.locked', { format: 'pem', cipher: 'aes128-cbc', publicKey: undefined }],
  [
    'p256.pkcs8.locked',
    { format: 'pkcs8', kdf: { name: 'pbkdf2-sha256', parameters: { iterations: 2048 } }, publicKey: undefined },
  ],
])('describes %s without its passphrase, and opens it with text or bytes', async (file, description) => {
  expect(describePrivateKey(fixture(file))).toMatchObject({ encrypted: true, ...description });
  for (const passphrase of ['correct horse', bytesOf('correct horse')])
    expectKey(await unlockPrivateKey(fixture(file), passphrase), file.split('.')[0]);
  await expect(unlockPrivateKey(fixture(file), '')).rejects.toMatchObject({ code: 'passphrase-required' });
});

it.each(['rsa', 'p256', 'p521', 'ed25519', 'ed448.ppk'])('%s goes to JWK and KeyObject as Node has them', (file) => {
  const key = parsePrivateKey(fixture(file));
  const jwk = toKeyObject(key).export({ format: 'jwk' });
  expect(toPrivateJwk(key)).toEqual(jwk);
  const copies = [
    fromPrivateJwk(jwk),
    parsePrivateKey(JSON.stringify(jwk)),
    fromKeyObject(createPrivateKey({ key: jwk, format: 'jwk' })),
  ];
  for (const copy of copies) expectKey(copy, file.split('.')[0]);
});

describe('keys that cannot sign here', () => {
  const token = createAuthenticator('ecdsa');

  it.each([
    ['a security key', token.blob, bytesOf(token.blob, [1], str('handle'), str())],
    [
      'an unknown type',
      bytesOf(str('new@example.com'), str('public')),
      bytesOf(str('new@example.com'), [9], str('secret')),
    ],
  ])('%s is read and written back', async (_, blob, fields) => {
    const key = parsePrivateKey(openSshFile(blob, fields, { comment: 'mine' }));
    expect([blobIn(key), key.comment]).toEqual([blob, 'mine']);
    expect(Buffer.from(bodyOf(await formatPrivateKey(key))).includes(bytesOf(fields, str('mine')))).toBe(true);
    await expect(key.sign(blob)).rejects.toMatchObject({ code: 'unsupported' });
    await expect(formatPrivateKey(key, { format: 'ppk3' })).rejects.toThrow(/use openssh/);
  });
});

describeWith(['ssh-keygen'], "ssh-keygen's ciphers", () => {
  const modes = ['128', '192', '256'].flatMap((bits) => [`aes${bits}-ctr`, `aes${bits}-cbc`]);

  it.each([...modes, '3des-cbc', 'aes128-gcm@openssh.com', 'aes256-gcm@openssh.com', 'chacha20-poly1305@openssh.com'])(
    '%s',
    async (cipher) => {
      const file = scratchFile(fixture('p384'));
      run('ssh-keygen', ['-p', '-P', '', '-N', PASSPHRASE, '-Z', cipher, '-a', '2', '-f', file]);
      await expectLocked(readFileSync(file), 'p384');
    },
  );
});

describeWith(['openssl'], "OpenSSL's encryption", () => {
  const encrypt = (command, args, passphrase = PASSPHRASE) =>
    run('openssl', [
      ...command,
      '-provider',
      'legacy',
      '-provider',
      'default',
      '-in',
      fixturePath('p256.pem'),
      '-passout',
      `pass:${passphrase}`,
      ...args.split(' '),
    ]);

  it.each(['-aes128', '-aes192', '-aes256', '-des3', '-des', '-des-ede3-cfb'])('PEM %s', (args) =>
    expectLocked(encrypt(['ec'], args), 'p256'),
  );

  it.each([
    ...['SHA1', 'SHA224', 'SHA256', 'SHA384', 'SHA512'].map((hash) => `-v2 aes128 -v2prf hmacWith${hash}`),
    '-v2 aes192',
    '-v2 aes256',
    '-v2 des3',
    '-v2 des',
    '-scrypt',
    '-v1 PBE-MD5-DES',
    '-v1 PBE-SHA1-DES',
    '-v1 PBE-SHA1-3DES',
    '-v1 PBE-SHA1-2DES',
  ])('PKCS#8 %s', (args) => expectLocked(encrypt(['pkcs8', '-topk8'], args), 'p256'));

  it('PKCS#8 under an empty passphrase', async () => {
    expectKey(await unlockPrivateKey(encrypt(['pkcs8', '-topk8'], '-v2 aes128', ''), ''), 'p256');
  });
});

describeWith(['puttygen'], "puttygen's files", () => {
  function convert(name, args) {
    const output = scratchPath();
    run('puttygen', [scratchFile(fixture(name)), '-o', output, ...args]);
    return readFileSync(output);
  }
  const locking = () => ['-P', '--new-passphrase', scratchFile(PASSPHRASE)];

  it.each([
    ['rsa', 'kdf=argon2id'],
    ['dsa', 'kdf=argon2i'],
    ['p521', 'kdf=argon2d,parallelism=3'],
    ['ed25519', 'version=2'],
  ])('%s with %s', (name, parameters) =>
    expectLocked(convert(name, [...locking(), '--ppk-param', `${parameters},memory=96,passes=2`]), name),
  );

  it.each(['rsa', 'dsa'])('an encrypted ssh.com %s key', (name) =>
    expectLocked(convert(name, [...locking(), '-O', 'private-sshcom']), name),
  );

  it('a certificate inside a PPK, which goes back into one', async () => {
    const ppk = convert('p256', ['--certificate', fixturePath('p256-cert.pub')]);
    const key = parsePrivateKey(ppk);
    expect(blobOf(formatCertificate(key.certificate))).toEqual(blobOf(fixture('p256-cert.pub')));
    expect(await formatPrivateKey(key, { format: 'ppk3' })).toBe(ppk.toString());
  });
});

it('refuses an algorithm that SSH lacks, and names a public key', () => {
  const x25519 = generateKeyPairSync('x25519').privateKey.export({ format: 'pem', type: 'pkcs8' });
  expect(codeOf(() => parsePrivateKey(x25519))).toBe('unsupported');
  expect(codeOf(() => parsePrivateKey(fixture('rsa.pub')))).toBe('wrong-kind');
});
