import { createPublicKey, generateKeyPairSync } from 'node:crypto';
import {
  bubblebabble,
  fingerprint,
  formatPublicKey,
  fromJwk,
  isSameKey,
  keyBits,
  keyLabel,
  parsePublicKey,
  publicKeyCodec,
  randomart,
  toJwk,
} from '@sshwire/keys';
import { fromKeyObject, toKeyObject } from '@sshwire/keys/node';
import { decode, encode } from '@sshwire/wire';
import { describe, expect, it } from 'vitest';
import { createAuthenticator } from '#test/authenticator';
import { base64, blobOf, bodyOf, bytesOf, flipped, hex, str } from '#test/bytes';
import { codeOf, errorOf } from '#test/errors';
import { fixture, KEY_NAMES } from '#test/fixtures';
import { scratchFile } from '#test/scratch';
import { describeWith, run } from '#test/tools';

const keyOf = (name) => parsePublicKey(fixture(`${name}.pub`));
const blob = (key) => encode(publicKeyCodec, key);

describe.each(KEY_NAMES)('%s', (name) => {
  const line = fixture(`${name}.pub`);

  it('is written back as ssh-keygen wrote it', () => {
    expect(keyOf(name)).toMatchObject({ type: line.split(' ')[0], comment: `${name}@example.com` });
    expect(`${formatPublicKey(keyOf(name))}\n`).toBe(line);
  });

  it("has ssh-keygen's fingerprints, randomart and bubblebabble", () => {
    const key = keyOf(name);
    const listed = (digest) => `${keyBits(key)} ${digest} ${key.comment} (${keyLabel(key)})\n`;
    const pictures = ['sha256', 'md5', 'sha1', 'sha384', 'sha512'].map(
      (hash) => `${listed(fingerprint(key, hash))}${randomart(key, hash)}\n`,
    );
    expect(pictures.join('') + listed(bubblebabble(key))).toBe(fixture(`${name}.fingerprints`));
  });

  it('is read from its wire blob, and owns its bytes', () => {
    const input = Buffer.from(blobOf(line));
    const keys = [parsePublicKey(input), decode(publicKeyCodec, input)];
    input.fill(0);
    expect(keys.map(blob)).toEqual([blobOf(line), blobOf(line)]);
  });

  it('goes to a KeyObject and back', () => {
    expect(blob(fromKeyObject(toKeyObject(keyOf(name))))).toEqual(blobOf(line));
  });
});

it.each(['rsa.pkcs1', 'rsa.spki', 'p256.spki', 'dsa.spki'])(
  'reads and writes %s as ssh-keygen does, and reads its DER',
  (file) => {
    const [name, format] = file.split('.');
    expect(formatPublicKey(keyOf(name), format)).toBe(fixture(file));
    expect([fixture(file), bodyOf(fixture(file))].map((input) => blob(parsePublicKey(input)))).toEqual(
      Array(2).fill(blob(keyOf(name))),
    );
  },
);

it('carries RFC 4716 headers through', () => {
  const text = fixture('rsa.rfc4716').replace(/Comment.*/, 'Comment: "mine"\nx-owner: "ops"');
  expect(formatPublicKey(parsePublicKey(text), 'rfc4716')).toBe(text);
});

describe('JWK', () => {
  it.each(['rsa', 'p256', 'p384', 'p521', 'ed25519', 'ed448'])('%s agrees with Node', (name) => {
    const jwk = createPublicKey(formatPublicKey(keyOf(name), 'spki')).export({ format: 'jwk' });
    expect(toJwk(keyOf(name))).toEqual(jwk);
    expect(isSameKey(fromJwk(jwk), keyOf(name))).toBe(true);
    expect(isSameKey(parsePublicKey(JSON.stringify(jwk, null, 2)), keyOf(name))).toBe(true);
  });

  it.each([
    [{ kty: 'OKP', crv: 'X25519', x: 'AA' }, 'unsupported'],
    [{ kty: 'OKP', crv: 'Ed25519', x: 'AA' }, 'malformed'],
    [{ kty: 'RSA', n: 5 }, 'malformed'],
    [{ kty: 'RSA', d: 'AA' }, 'wrong-kind'],
    [null, 'malformed'],
  ])('refuses %j', (jwk, code) => {
    expect(codeOf(() => fromJwk(jwk))).toBe(code);
  });
});

describe('odd keys', () => {
  it('carries an unknown type along', () => {
    const line = `new@example.com ${base64(bytesOf(str('new@example.com'), [1, 2, 3]))} hello`;
    expect(parsePublicKey(line)).toEqual({ type: 'new@example.com', data: hex('010203'), comment: 'hello' });
    expect(formatPublicKey(parsePublicKey(line))).toBe(line);
  });

  it('fingerprints the canonical form of a key with surplus zeros and an alias for a name', () => {
    const { exponent, modulus } = keyOf('rsa');
    const padded = bytesOf(str('rsa-sha2-512'), str([0, 0], exponent), str([0, 0], modulus));
    expect(fingerprint(parsePublicKey(`rsa-sha2-256 ${base64(padded)}`))).toBe(
      fixture('rsa.fingerprints').split(' ')[1],
    );
  });

  it("counts a security key's application, but no comment, in equality", () => {
    const key = parsePublicKey(createAuthenticator('ed25519').line);
    expect(isSameKey(key, { ...key, comment: 'other' })).toBe(true);
    expect(isSameKey(key, { ...key, application: 'ssh:other' })).toBe(false);
  });

  it.each([
    ['a point off its curve', flipped(blobOf(fixture('p256.pub')), -1), 'malformed'],
    [
      'another curve than the type names',
      bytesOf(str('ecdsa-sha2-nistp256'), str('nistp384'), str(keyOf('p256').point)),
      'malformed',
    ],
    ['a short Ed25519 key', bytesOf(str('ssh-ed25519'), str(new Uint8Array(31))), 'malformed'],
    ['a negative modulus', bytesOf(str('ssh-rsa'), str([3]), str([0x80])), 'malformed'],
    ['a zero modulus', bytesOf(str('ssh-rsa'), str([3]), str()), 'malformed'],
    ['leftover bytes', bytesOf(blobOf(fixture('ed25519.pub')), [0]), 'trailing-data'],
    ['a certificate', blobOf(fixture('ed25519-cert.pub')), 'wrong-kind'],
    [
      'a curve that SSH lacks',
      generateKeyPairSync('ec', { namedCurve: 'secp256k1' }).publicKey.export({ format: 'pem', type: 'spki' }),
      'unsupported',
    ],
  ])('refuses %s', (_, input, code) => {
    expect(codeOf(() => parsePublicKey(input))).toBe(code);
  });

  it.each([
    ['ed25519', 'pkcs1'],
    ['dsa', 'jwk'],
  ])('%s in %s names a format that works', (name, format) => {
    expect(errorOf(() => formatPublicKey(keyOf(name), format))).toMatchObject({
      code: 'unsupported',
      message: expect.stringContaining('openssh'),
    });
  });
});

describeWith(['ssh-keygen', 'openssl', 'puttygen'], 'other tools', () => {
  const imports = [
    ...['ed25519', 'rsa', 'p256', 'p384', 'p521'].map((name) => [name, 'rfc4716', 'RFC4716']),
    ...['rsa', 'p256', 'p384', 'p521'].map((name) => [name, 'spki', 'PKCS8']),
    ['rsa', 'pkcs1', 'PEM'],
  ];

  it.each(imports)('ssh-keygen reads our %s in %s', (name, format, mode) => {
    const file = scratchFile(formatPublicKey(keyOf(name), format));
    expect(blobOf(run('ssh-keygen', ['-i', '-m', mode, '-f', file]))).toEqual(blobOf(fixture(`${name}.pub`)));
  });

  it.each([...KEY_NAMES, 'ed448'])('openssl reads our %s and writes the same', (name) => {
    const input = formatPublicKey(keyOf(name), 'spki');
    expect(run('openssl', ['pkey', '-pubin'], { input })).toBe(input);
  });

  it.each(['p256', 'p384', 'p521'])('we read %s compressed, with its curve spelled out', (name) => {
    const input = formatPublicKey(keyOf(name), 'spki');
    const odd = run('openssl', ['ec', '-pubin', '-conv_form', 'compressed', '-param_enc', 'explicit'], { input });
    expect(odd).not.toBe(input);
    expect(isSameKey(parsePublicKey(odd), keyOf(name))).toBe(true);
  });

  it('puttygen agrees on Ed448', () => {
    const file = scratchFile(formatPublicKey(keyOf('ed448'), 'rfc4716'));
    expect(run('puttygen', ['-l', file]).trim()).toBe(
      `ssh-ed448 ${keyBits(keyOf('ed448'))} ${fingerprint(keyOf('ed448'))}`,
    );
  });
});
