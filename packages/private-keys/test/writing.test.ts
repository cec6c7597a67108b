import {
  formatPublicKey,
  isSameKey,
  isValidSignature,
  keyBits,
  parsePublicKey,
  publicKeyCodec,
  signatureCodec,
} from '@sshwire/keys';
import {
  describePrivateKey,
  formatPrivateKey,
  generatePrivateKey,
  parsePrivateKey,
  unlockPrivateKey,
} from '@sshwire/private-keys';
import { encode } from '@sshwire/wire';
import { describe, expect, it } from 'vitest';
import { blobOf } from '#test/bytes';
import { fixture, isPortable, KEY_NAMES } from '#test/fixtures';
import { scratchFile } from '#test/scratch';
import { signatureIn, signedDataOf, sshKeygenAccepts } from '#test/sshsig';
import { describeWith, run } from '#test/tools';

const PASSPHRASE = 'gehéim 合言葉';
const NAMES = [...KEY_NAMES, 'ed448'];
const keyOf = (name) => parsePrivateKey(fixture(name === 'ed448' ? 'ed448.ppk' : name));
const message = fixture('message');
const data = signedDataOf(message);

const READERS = {
  'ssh-keygen': (file, passphrase) => run('ssh-keygen', ['-y', '-P', passphrase, '-f', file]),
  puttygen: (file, passphrase) => run('puttygen', [file, '--old-passphrase', scratchFile(passphrase), '-O', 'text']),
  openssl: (file, passphrase) =>
    formatPublicKey(
      parsePublicKey(run('openssl', ['pkey', '-check', '-in', file, '-passin', `pass:${passphrase}`, '-pubout'])),
    ),
};

describeWith(['ssh-keygen', 'puttygen', 'openssl'], 'other tools open what we write', () => {
  const isEdwards = (name) => name.startsWith('ed');
  const cases = (format, names) =>
    names.flatMap((name) => ['', PASSPHRASE].map((passphrase) => [name, format, passphrase]));
  const write = async (name, format, passphrase) =>
    scratchFile(await formatPrivateKey(keyOf(name), { format, passphrase, rounds: 2 }));
  const publicBlob = (name) => blobOf(fixture(`${name}.pub`));

  it.each(cases('openssh', KEY_NAMES))('%s as %s under %j', async (name, format, passphrase) => {
    expect(READERS['ssh-keygen'](await write(name, format, passphrase), passphrase)).toBe(fixture(`${name}.pub`));
  });

  it.each([
    ...cases('pkcs8', NAMES),
    ...cases(
      'pem',
      NAMES.filter((name) => !isEdwards(name)),
    ),
  ])('%s as %s under %j', async (name, format, passphrase) => {
    const file = await write(name, format, passphrase);
    // ssh-keygen reads Ed25519 in PKCS#8 only since 9.6.
    for (const tool of isEdwards(name) ? ['openssl'] : ['openssl', 'ssh-keygen']) {
      expect(blobOf(READERS[tool](file, passphrase))).toEqual(publicBlob(name));
    }
  });

  it.each([...cases('ppk3', NAMES), ...cases('ppk2', NAMES)])('%s as %s under %j', async (name, format, passphrase) => {
    const original = scratchFile(fixture(name === 'ed448' ? 'ed448.ppk' : name));
    const file = await write(name, format, passphrase);
    // The text form lists the secret numbers, so it proves that the file was decrypted.
    expect(READERS.puttygen(file, passphrase)).toBe(READERS.puttygen(original, ''));
    expect(run('puttygen', [file, '-L'])).toBe(fixture(`${name}.pub`));
  });
});

it.each(['rsa', 'p256', 'dsa'])('writes %s in PEM byte for byte as ssh-keygen does', async (name) => {
  expect(await formatPrivateKey(keyOf(name), { format: 'pem' })).toBe(fixture(`${name}.pem`));
});

it.each([
  ['openssh', { cipher: 'aes256-ctr', kdf: { parameters: { rounds: 24 } } }],
  ['ppk3', { cipher: 'aes256-cbc', kdf: { name: 'argon2id', parameters: { memory: 8192 } } }],
  ['pkcs8', { cipher: 'aes256-cbc', kdf: { name: 'pbkdf2-sha256', parameters: { iterations: 600_000 } } }],
])('%s has strong defaults', async (format, description) => {
  expect(describePrivateKey(await formatPrivateKey(keyOf('ed25519'), { format, passphrase: 'x' }))).toMatchObject(
    description,
  );
});

it.each([
  ['ed25519', 'pem', /use openssh or ppk3 or pkcs8/],
  ['ed448', 'openssh', /use ppk3 or pkcs8/],
  ['dsa', 'jwk', /use openssh/],
])('%s in %s names a format that works', async (name, format, cure) => {
  await expect(formatPrivateKey(keyOf(name), { format })).rejects.toMatchObject({
    code: 'unsupported',
    message: expect.stringMatching(cure),
  });
});

it('never drops a passphrase silently', async () => {
  await expect(formatPrivateKey(keyOf('rsa'), { format: 'jwk', passphrase: 'x' })).rejects.toMatchObject({
    code: 'unsupported',
  });
  await expect(formatPrivateKey(keyOf('rsa'), { passphrase: null })).rejects.toMatchObject({
    code: 'invalid-argument',
  });
});

describe('signing', () => {
  it.each(['ed25519', 'rsa'])('%s makes the very signature that ssh-keygen made', async (name) => {
    expect(encode(signatureCodec, await keyOf(name).sign(data))).toEqual(signatureIn(fixture(`${name}.sig`)));
  });

  it.each([
    ['rsa', 'rsa-sha2-256'],
    ['rsa', 'ssh-rsa'],
    ['ed448', 'ssh-ed448'],
  ])('%s signs with %s', async (name, algorithm) => {
    const signature = await keyOf(name).sign(data, { algorithm });
    expect([signature.algorithm, isValidSignature(keyOf(name).publicKey, data, signature)]).toEqual([algorithm, true]);
  });

  it('DSA signs on Node only', async () => {
    const verdict = await keyOf('dsa')
      .sign(data)
      .then(
        (signature) => isValidSignature(keyOf('dsa').publicKey, data, signature),
        (error) => error.code,
      );
    expect(verdict).toBe(isPortable ? 'unsupported' : true);
  });
});

describeWith(['ssh-keygen'], 'generated keys', () => {
  it.each([
    [undefined, undefined, 256],
    ['ecdsa', undefined, 256],
    ['ecdsa', 384, 384],
    ['ecdsa-sha2-nistp521', undefined, 521],
    ['rsa', undefined, 3072],
  ])('%s of %s bits signs for ssh-keygen', async (type, bits, expectedBits) => {
    const key = await generatePrivateKey(type, { bits, comment: 'new' });
    expect(keyBits(key.publicKey)).toBe(expectedBits);
    expect(READERS['ssh-keygen'](scratchFile(await formatPrivateKey(key)), '').trim()).toBe(
      formatPublicKey(key.publicKey),
    );
    expect(
      sshKeygenAccepts(encode(publicKeyCodec, key.publicKey), message, encode(signatureCodec, await key.sign(data))),
    ).toBe(true);
  });
});

it('generates, locks, unlocks and signs with the ML-DSA composite', async () => {
  const key = await generatePrivateKey('mldsa44-ed25519');
  const copy = await unlockPrivateKey(await formatPrivateKey(key, { passphrase: 'x', rounds: 1 }), 'x');
  expect(isValidSignature(key.publicKey, data, await copy.sign(data))).toBe(true);
  expect(isSameKey(key.publicKey, (await generatePrivateKey('mldsa44-ed25519')).publicKey)).toBe(false);
});

it.each([
  ['ssh-dss', undefined, 'unsupported'],
  ['rsa', 512, 'invalid-argument'],
  ['ecdsa', 512, 'invalid-argument'],
  ['ed25519', 4096, 'invalid-argument'],
])('does not generate %s of %s bits', async (type, bits, code) => {
  await expect(generatePrivateKey(type, { bits })).rejects.toMatchObject({ code });
});

it.each([{ passphrase: undefined, password: 'x' }, { passPhrase: 'x' }, Promise.resolve({ passphrase: 'x' })])(
  'does not write a key in the clear for %j',
  async (options) => {
    await expect(formatPrivateKey(parsePrivateKey(fixture('ed25519')), options)).rejects.toMatchObject({
      code: 'invalid-argument',
    });
  },
);
