import { createHash, generateKeyPairSync, sign } from 'node:crypto';
import { ml_dsa44 } from '@noble/post-quantum/ml-dsa.js';
import {
  fromCryptoKey,
  isSameKey,
  isValidSignature,
  parsePublicKey,
  publicKeyCodec,
  signatureCodec,
  signerFromCryptoKeyPair,
} from '@sshwire/keys';
import { fromKeyObject } from '@sshwire/keys/node';
import { decode, encode } from '@sshwire/wire';
import { describe, expect, it } from 'vitest';
import { createAuthenticator } from '#test/authenticator';
import { bytesOf, flipped, hex, str } from '#test/bytes';
import { fixture, KEY_NAMES } from '#test/fixtures';
import { signatureIn, signedDataOf, sshKeygenAccepts } from '#test/sshsig';
import { describeWith } from '#test/tools';

const message = fixture('message');
const data = signedDataOf(message);

describe.each(KEY_NAMES)("ssh-keygen's %s signature", (name) => {
  const key = parsePublicKey(fixture(`${name}.pub`));
  const signature = signatureIn(fixture(`${name}.sig`));

  it('is valid, as bytes and as a value', () => {
    expect(isValidSignature(key, data, signature)).toBe(true);
    expect(isValidSignature(key, data, decode(signatureCodec, signature))).toBe(true);
  });

  it('is invalid for other data, another key, or with any byte changed, added or lost', () => {
    expect(isValidSignature(key, flipped(data, 0), signature)).toBe(false);
    expect(isValidSignature(parsePublicKey(fixture('ca.pub')), data, signature)).toBe(false);
    const damaged = [...signature.keys()].map((index) => flipped(signature, index));
    damaged.push(bytesOf(signature, [0]), signature.subarray(0, -1), hex(''));
    expect(damaged.filter((bytes) => isValidSignature(key, data, bytes))).toEqual([]);
  });
});

it.each([
  ['ssh-rsa', 'sha1'],
  ['rsa-sha2-256', 'sha256'],
  ['rsa-sha2-512', 'sha512'],
])('%s means %s', (algorithm, hash) => {
  const key = parsePublicKey(fixture('rsa.pub'));
  const accepted = ['sha1', 'sha256', 'sha512'].filter((used) =>
    isValidSignature(key, data, { algorithm, blob: sign(used, data, fixture('rsa.pem')) }),
  );
  expect(accepted).toEqual([hash]);
});

it('checks Ed448 as OpenSSL signs it', () => {
  const { publicKey, privateKey } = generateKeyPairSync('ed448');
  const signature = { algorithm: 'ssh-ed448', blob: sign(null, data, privateKey) };
  expect(
    [data, flipped(data, 0)].map((signed) => isValidSignature(fromKeyObject(publicKey), signed, signature)),
  ).toEqual([true, false]);
});

it('needs both halves of a composite signature', () => {
  const type = 'ssh-mldsa44-ed25519@openssh.com';
  const context = bytesOf('COMPSIG-MLDSA44-Ed25519-SHA512');
  const signed = bytesOf('CompositeAlgorithmSignatures2025', context, [0], createHash('sha512').update(data).digest());
  const [quantum, classic] = [ml_dsa44.keygen(new Uint8Array(32)), generateKeyPairSync('ed25519')];
  const key = parsePublicKey(bytesOf(str(type), str(quantum.publicKey, fromKeyObject(classic.publicKey).point)));
  const blob = bytesOf(ml_dsa44.sign(signed, quantum.secretKey, { context }), sign(null, signed, classic.privateKey));
  const verdicts = [blob, flipped(blob, 0), flipped(blob, 2430)].map((bytes) =>
    isValidSignature(key, data, { algorithm: type, blob: bytes }),
  );
  expect(verdicts).toEqual([true, false, false]);
});

it('verifies nothing with an unknown key, and carries its signature along', () => {
  const signature = bytesOf(str('new@example.com'), str([1]), [2, 3]);
  expect(isValidSignature(parsePublicKey(str('new@example.com')), data, signature)).toBe(false);
  expect(encode(signatureCodec, decode(signatureCodec, signature))).toEqual(signature);
});

describeWith(['ssh-keygen'], "security keys get ssh-keygen's verdict", () => {
  const [ecdsa, ed25519] = [createAuthenticator('ecdsa'), createAuthenticator('ed25519')];

  it.each([
    ['ECDSA', ecdsa, ecdsa.sign(data), true],
    ['Ed25519', ed25519, ed25519.sign(data), true],
    ['no touch', ed25519, ed25519.sign(data, 0), true],
    ['a changed counter', ecdsa, flipped(ecdsa.sign(data), -1), false],
    ['changed flags', ed25519, flipped(ed25519.sign(data), -5), false],
    ['WebAuthn', ecdsa, ecdsa.signInBrowser(data), true],
    ['WebAuthn with extensions', ecdsa, ecdsa.signInBrowser(data, { flags: 0x81, extensions: [1] }), true],
    ['unflagged extensions', ecdsa, ecdsa.signInBrowser(data, { extensions: [1] }), false],
    ['a flag without extensions', ecdsa, ecdsa.signInBrowser(data, { flags: 0x81 }), false],
    ['attested data', ecdsa, ecdsa.signInBrowser(data, { flags: 0x41 }), false],
    ['another challenge', ecdsa, ecdsa.signInBrowser(flipped(data, 0)), false],
    ['another origin', ecdsa, ecdsa.signInBrowser(data, { claimedOrigin: 'https://example.org' }), false],
    ['a quote in the origin', ecdsa, ecdsa.signInBrowser(data, { origin: 'a"b' }), false],
  ])('%s', (_, token, signature, verdict) => {
    expect(sshKeygenAccepts(token.blob, message, signature)).toBe(verdict);
    expect(isValidSignature(parsePublicKey(token.line), data, signature)).toBe(verdict);
  });
});

describeWith(['ssh-keygen'], 'WebCrypto', () => {
  const rsa = { name: 'RSASSA-PKCS1-v1_5', modulusLength: 2048, publicExponent: hex('010001'), hash: 'SHA-256' };
  const generate = (algorithm) => crypto.subtle.generateKey(algorithm, false, ['sign', 'verify']);

  it.each([{ name: 'Ed25519' }, { name: 'ECDSA', namedCurve: 'P-256' }, { name: 'ECDSA', namedCurve: 'P-521' }, rsa])(
    'a non-extractable $name key signs for ssh-keygen',
    async (algorithm) => {
      const pair = await generate(algorithm);
      const signer = await signerFromCryptoKeyPair(pair);
      expect(isSameKey(signer.publicKey, await fromCryptoKey(pair.publicKey))).toBe(true);
      const signature = encode(signatureCodec, await signer.sign(data));
      expect(sshKeygenAccepts(encode(publicKeyCodec, signer.publicKey), message, signature)).toBe(true);
    },
  );

  it('refuses a hash that the key was not made for, and honours a signal', async () => {
    const signer = await signerFromCryptoKeyPair(await generate(rsa));
    await expect(signer.sign(data, { algorithm: 'rsa-sha2-512' })).rejects.toMatchObject({ code: 'unsupported' });
    await expect(signer.sign(data, { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: 'aborted' });
  });

  it('refuses RSA-PSS, and halves of two pairs', async () => {
    await expect(signerFromCryptoKeyPair(await generate({ ...rsa, name: 'RSA-PSS' }))).rejects.toMatchObject({
      code: 'unsupported',
    });
    const [{ publicKey }, { privateKey }] = [await generate({ name: 'Ed25519' }), await generate({ name: 'Ed25519' })];
    await expect(signerFromCryptoKeyPair({ publicKey, privateKey })).rejects.toMatchObject({ code: 'malformed' });
  });
});
