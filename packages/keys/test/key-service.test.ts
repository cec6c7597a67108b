import { constants, createHash, createPrivateKey, createPublicKey, generateKeyPairSync, sign } from 'node:crypto';
import { p256 } from '@noble/curves/nist.js';
import { createSigner, formatPublicKey, isValidSignature, parsePublicKey, signAndVerify } from '@sshwire/keys';
import { describe, expect, it } from 'vitest';
import { errorOf } from '#test/errors';
import { fixture } from '#test/fixtures';

const data = new TextEncoder().encode('to be signed');
const pairOf = (privateKey) => ({
  privateKey,
  spki: createPublicKey(privateKey).export({ format: 'der', type: 'spki' }),
});
const ec = (namedCurve) => pairOf(generateKeyPairSync('ec', { namedCurve }).privateKey);
const PAIRS = {
  p256: ec('P-256'),
  p384: ec('P-384'),
  p521: ec('P-521'),
  rsa: pairOf(createPrivateKey(fixture('rsa.pkcs8'))),
  dsa: pairOf(createPrivateKey(fixture('dsa.pkcs8'))),
  ed25519: pairOf(generateKeyPairSync('ed25519').privateKey),
};
const signerOf = (name, answer) =>
  createSigner(parsePublicKey(PAIRS[name].spki.toString('base64')), async (bytes, { hash }) =>
    answer(hash, bytes, PAIRS[name].privateKey),
  );

it.each([
  ['p256', undefined, 'sha256'],
  ['p384', undefined, 'sha384'],
  ['p521', undefined, 'sha512'],
  ['rsa', undefined, 'sha512'],
  ['rsa', 'rsa-sha2-256', 'sha256'],
  ['dsa', undefined, 'sha1'],
  ['ed25519', undefined, undefined],
])('a %s service (%s) is told the hash %s, and may answer with an ArrayBuffer', async (name, algorithm, expected) => {
  const signer = signerOf(name, (hash, bytes, key) => {
    expect(hash).toBe(expected);
    return new Uint8Array(sign(hash, bytes, { key, dsaEncoding: 'ieee-p1363' })).buffer;
  });
  expect(isValidSignature(signer.publicKey, data, await signer.sign(data, { algorithm }))).toBe(true);
});

it.each(['p256', 'p384', 'p521'])('a %s service may answer in DER', async (name) => {
  const signer = signerOf(name, sign);
  for (let round = 0; round < 8; round++)
    expect(isValidSignature(signer.publicKey, data, await signer.sign(data))).toBe(true);
});

describe('an answer of 64 bytes that is also DER', () => {
  // No one can find such a signature for a given key, but a key can be recovered to fit it (SEC 1 §4.1.6).
  const bytesOf = (number, length) => Buffer.from(number.toString(16).padStart(length * 2, '0'), 'hex');
  const numberOf = (bytes) => BigInt(`0x${Buffer.from(bytes).toString('hex')}`);
  const keyFor = async (r, s) => {
    const signature = p256.Signature.fromBytes(new Uint8Array([...bytesOf(r, 32), ...bytesOf(s, 32)]));
    const digest = new Uint8Array(createHash('sha256').update(data).digest());
    const point = signature.addRecoveryBit(0).recoverPublicKey(digest).toBytes(false);
    return { type: 'ecdsa-sha2-nistp256', curve: 'P-256', point };
  };

  it.each(['DER', 'r ‖ s'])('is read as %s when that is what the key signed', async (form) => {
    for (let filler = 1; ; filler++) {
      const part = Buffer.alloc(29, filler);
      const answer = Buffer.from([0x30, 62, 2, 29, ...part, 2, 29, ...part]);
      const [r, s] = (form === 'DER' ? [part, part] : [answer.subarray(0, 32), answer.subarray(32)]).map(numberOf);
      // Half of all numbers are no point's x.
      const key = await keyFor(r, s).catch((error) => {
        if (filler > 30) throw error;
      });
      if (!key) continue;
      expect(isValidSignature(key, data, await createSigner(key, async () => answer).sign(data))).toBe(true);
      return;
    }
  });
});

const digest = (hash, bytes) => createHash(hash).update(bytes).digest();
it.each([
  ['p256', /made with sha512, but ecdsa-sha2-nistp256 needs sha256/, (_, bytes, key) => sign('sha512', bytes, key)],
  ['p521', /made with sha256, but .* needs sha512/, (_, bytes, key) => sign('sha256', bytes, key)],
  ['rsa', /made with sha256, .*createSigner \['rsa-sha2-256'\]/, (_, bytes, key) => sign('sha256', bytes, key)],
  ['p384', /sha384 digest was signed as if/, (hash, bytes, key) => sign(hash, digest(hash, bytes), key)],
  ['ed25519', /sha512 digest was signed as if/, (_, bytes, key) => sign(null, digest('sha512', bytes), key)],
  ['p256', /base64/, (...args) => Buffer.from(sign(...args).toString('base64'))],
  ['rsa', /not PSS/, (hash, bytes, key) => sign(hash, bytes, { key, padding: constants.RSA_PKCS1_PSS_PADDING })],
  ['p256', /another key/, (hash, bytes) => sign(hash, bytes, ec('P-256').privateKey)],
])('a %s signature that does not verify has its cause named: %s', async (name, message, answer) => {
  await expect(signAndVerify(signerOf(name, answer), data)).rejects.toMatchObject({
    code: 'bad-signature',
    message: expect.stringMatching(message),
  });
});

it.each([
  ['text', 'MEUCIQ==', /decode its base64/],
  ['the whole response', { Signature: new Uint8Array(64) }, /out of the response/],
  ['nothing', undefined, /as bytes/],
])('an answer that is %s is refused', async (_, answer, message) => {
  await expect(signerOf('p256', () => answer).sign(data)).rejects.toMatchObject({
    code: 'invalid-argument',
    message: expect.stringMatching(message),
  });
});

it.each([
  ['a key line', formatPublicKey(parsePublicKey(PAIRS.p256.spki)), /parsePublicKey/],
  ['base64 SPKI', PAIRS.p256.spki.toString('base64'), /parsePublicKey/],
  ['DER', PAIRS.p256.spki, /parsePublicKey/],
  ['a KeyObject', createPublicKey(PAIRS.p256.privateKey), /fromKeyObject/],
  ['nothing', undefined, /parsePublicKey/],
])('%s in place of a key is told what to call', (_, key, message) => {
  for (const algorithms of [undefined, ['ecdsa-sha2-nistp256']]) {
    const error = errorOf(() => createSigner(key, sign, algorithms));
    expect([error.code, error.message]).toEqual(['invalid-argument', expect.stringMatching(message)]);
  }
});
