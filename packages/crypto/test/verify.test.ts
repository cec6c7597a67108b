import { createHash, createHmac, generateKeyPairSync, privateEncrypt, sign } from 'node:crypto';
import { ed448 } from '@noble/curves/ed448.js';
import { ED25519_TORSION_SUBGROUP, ed25519 } from '@noble/curves/ed25519.js';
import {
  createHasher,
  dsaVerifier,
  ecdsaPublicPoint,
  ecdsaVerifier,
  eddsaVerifier,
  hash,
  hmac,
  isOnCurve,
  rsaVerifier,
} from '@sshwire/crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bytesOf, flipped, hex, toHex } from '#test/bytes';
import { codeOf } from '#test/errors';

const data = bytesOf('abc');
const fromLittleEndian = (bytes) => BigInt(`0x${toHex(bytes.toReversed())}`);
const toLittleEndian = (value) => hex(value.toString(16).padStart(64, '0')).reverse();

describe('hashes', () => {
  it.each(['md5', 'sha1', 'sha224', 'sha256', 'sha384', 'sha512'])('%s agrees with OpenSSL', (name) => {
    const hasher = createHasher(name);
    for (const byte of data) hasher.update(Uint8Array.of(byte));
    expect([toHex(hash(name, data)), toHex(hasher.digest())]).toEqual(
      Array(2).fill(createHash(name).update(data).digest('hex')),
    );
    expect(toHex(hmac(name, hex(''), data))).toBe(createHmac(name, '').update(data).digest('hex'));
  });

  it('refuses a hash that only one back end would have', () => {
    expect(codeOf(() => hash('sha3-256', data))).toBe('unsupported');
  });
});

describe('Ed25519', () => {
  const { BASE, Fn } = ed25519.Point;
  const key = hex('d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a');
  const signature = hex(`e5564300c360ac729086e2cc806e828a84877f1eb8e5d974d873e06522490155
    5fb8821590a33bacc61e39701cf9b46bd25bf5f0595bbe24655141438e7a100b`);

  it('accepts test 1 of RFC 8032, and nothing near it', () => {
    const verify = eddsaVerifier('Ed25519', key);
    expect(verify(hex(''), signature)).toBe(true);
    expect([
      verify(data, signature),
      verify(hex(''), flipped(signature, 40)),
      verify(hex(''), signature.subarray(1)),
    ]).toEqual([false, false, false]);
  });

  it('refuses S + L', () => {
    const s = toLittleEndian(fromLittleEndian(signature.subarray(32)) + Fn.ORDER);
    expect(eddsaVerifier('Ed25519', key)(hex(''), bytesOf(signature.subarray(0, 32), s))).toBe(false);
  });

  it.each([1n, 2n ** 255n + 1n, 2n ** 255n - 18n])(
    'refuses the identity, spelled %s, under which anything verifies',
    (y) => {
      expect(eddsaVerifier('Ed25519', toLittleEndian(y))(data, bytesOf(BASE.toBytes(), toLittleEndian(1n)))).toBe(
        false,
      );
    },
  );

  it('refuses a signature that holds only with the cofactor', () => {
    const point = BASE.multiply(5n).toBytes();
    const r = BASE.multiply(7n).add(ed25519.Point.fromHex(ED25519_TORSION_SUBGROUP[1])).toBytes();
    const challenge = fromLittleEndian(hash('sha512', bytesOf(r, point, data)));
    const crafted = bytesOf(r, toLittleEndian((7n + challenge * 5n) % Fn.ORDER));
    expect(ed25519.verify(crafted, data, point)).toBe(true);
    expect(eddsaVerifier('Ed25519', point)(data, crafted)).toBe(false);
  });
});

describe('RSA', () => {
  const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 1024 });
  const key = { modulus: Buffer.from(publicKey.export({ format: 'jwk' }).n, 'base64url'), exponent: hex('010001') };
  const digestInfo = bytesOf(hex('3031300d060960864801650304020105000420'), hash('sha256', data));

  it('accepts a signature that lost its leading zero, but not one that gained one', () => {
    let message = data;
    while (sign('sha256', message, privateKey)[0] !== 0) message = hash('md5', message);
    const signature = sign('sha256', message, privateKey);
    expect(rsaVerifier(key, 'sha256')(message, signature.subarray(1))).toBe(true);
    expect(rsaVerifier(key, 'sha256')(message, bytesOf([0], signature))).toBe(false);
  });

  it('refuses bytes after the digest', () => {
    expect(rsaVerifier(key, 'sha256')(data, privateEncrypt(privateKey, digestInfo))).toBe(true);
    expect(rsaVerifier(key, 'sha256')(data, privateEncrypt(privateKey, bytesOf(digestInfo, [0])))).toBe(false);
  });

  it('refuses the exponent 1, under which anyone can sign', () => {
    const block = bytesOf([0, 1], Array(128 - 3 - digestInfo.length).fill(255), [0], digestInfo);
    expect(rsaVerifier({ ...key, exponent: hex('01') }, 'sha256')(data, block)).toBe(false);
  });
});

describe('ECDSA', () => {
  const order = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n;
  const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const point = bytesOf(publicKey.export({ format: 'der', type: 'spki' }).subarray(-65));

  it('accepts both a low and a high S, and refuses zeros', () => {
    const signature = sign('sha256', data, { key: privateKey, dsaEncoding: 'ieee-p1363' });
    const otherS = toLittleEndian(order - BigInt(`0x${toHex(signature.subarray(32))}`)).reverse();
    const candidates = [signature, bytesOf(signature.subarray(0, 32), otherS), new Uint8Array(64)];
    expect(candidates.map((candidate) => ecdsaVerifier('P-256', point)(data, candidate))).toEqual([true, true, false]);
  });

  it('knows a point from its neighbours', () => {
    const candidates = [point, flipped(point, 64), point.with(0, 6), hex('00')];
    expect(candidates.map((candidate) => isOnCurve('P-256', candidate))).toEqual([true, false, false, false]);
  });
});

it('refuses an Ed448 signature whose R is the identity, on which libraries differ', () => {
  const { scalar, pointBytes } = ed448.utils.getExtendedPublicKey(new Uint8Array(57));
  const r = new Uint8Array(57).with(0, 1);
  const digest = createHash('shake256', { outputLength: 114 })
    .update(bytesOf('SigEd448', [0, 0], r, pointBytes, data))
    .digest();
  const s = (fromLittleEndian(digest) * scalar) % ed448.Point.Fn.ORDER;
  const signature = bytesOf(r, hex(s.toString(16).padStart(114, '0')).reverse());
  expect(ed448.verify(signature, data, pointBytes)).toBe(true);
  expect(eddsaVerifier('Ed448', pointBytes)(data, signature)).toBe(false);
});

it('keys and signatures of any numbers get a verdict, and are never taken for a failure of the platform', () => {
  const number = (length) =>
    fc.oneof(
      fc.uint8Array({ minLength: length, maxLength: length }),
      fc.nat(255).map((byte) => new Uint8Array(length).fill(byte)),
      fc.nat(3).map((byte) => new Uint8Array(length).with(-1, byte)),
    );
  const odd = (length) => number(length).map((bytes) => bytes.with(0, bytes[0] | 0x80).with(-1, bytes.at(-1) | 1));
  const point = ecdsaPublicPoint('P-256', Uint8Array.of(7));
  const cases = fc.oneof(
    fc.constantFrom(1, 2, 32, 64, 96, 128).chain((length) =>
      fc.tuple(
        fc.record({ modulus: odd(length), exponent: number(1) }).map((key) => rsaVerifier(key, 'sha512')),
        number(length),
      ),
    ),
    fc.tuple(
      fc
        .constantFrom(21, 64, 128)
        .chain((length) => fc.record({ p: odd(length), q: odd(20), g: number(length), y: number(length) }))
        .map(dsaVerifier),
      number(40),
    ),
    fc.tuple(fc.constant(ecdsaVerifier('P-256', point)), number(64)),
    fc.tuple(
      number(32).map((key) => eddsaVerifier('Ed25519', key)),
      number(64),
    ),
    fc.tuple(
      number(57).map((key) => eddsaVerifier('Ed448', key)),
      number(114),
    ),
  );
  fc.assert(
    fc.property(cases, ([verify, signature]) => typeof verify(data, signature) === 'boolean'),
    { numRuns: 2000 },
  );
});
