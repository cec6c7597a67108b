import { createReadStream } from 'node:fs';
import { fingerprint, parsePublicKey, signatureCodec } from '@sshwire/keys';
import { generatePrivateKey } from '@sshwire/private-keys';
import {
  digestMessage,
  formatMessageSignature,
  parseMessageSignature,
  signMessage,
  verifyMessage,
} from '@sshwire/sshsig';
import { encode } from '@sshwire/wire';
import { describe, expect, it } from 'vitest';
import { createAuthenticator } from '#test/authenticator';
import { blobOf, bytesOf } from '#test/bytes';
import { verdictOf } from '#test/errors';
import { fixture, fixtureBytes, fixturePath, KEY_NAMES } from '#test/fixtures';
import { issue, lineOf, privateKeyOf, publicKeyOf } from '#test/issuing';
import { scratchFile } from '#test/scratch';
import { armourSignature, signedDataOf } from '#test/sshsig';
import { describeWith, run } from '#test/tools';

const message = fixtureBytes('message');
const policy = { namespace: 'file', signers: KEY_NAMES.map(publicKeyOf) };
const verdict = (signature, changes = {}, signed = message) =>
  verdictOf(() => verifyMessage(signature, signed, { ...policy, ...changes }));

it.each(KEY_NAMES)("verifies ssh-keygen's %s signature, and writes it back", (name) => {
  const armour = fixture(`${name}.sig`);
  expect(fingerprint(verifyMessage(armour, message, policy).signer)).toBe(
    fixture(`${name}.fingerprints`).split(' ')[1],
  );
  expect(formatMessageSignature(parseMessageSignature(armour))).toBe(armour);
});

it.each(['ed25519', 'rsa'])('makes the very signature that ssh-keygen made with %s', async (name) => {
  expect(await signMessage(privateKeyOf(name), message, { namespace: 'file' })).toBe(fixture(`${name}.sig`));
});

describe('refusals', () => {
  const signature = fixture('ed25519.sig');

  it.each([
    [{ namespace: 'git' }, 'wrong-namespace'],
    [{ isRevoked: () => true }, 'revoked'],
    [{ signers: [publicKeyOf('ca')] }, 'untrusted'],
    [{ signers: () => false }, 'untrusted'],
    [{ signers: async () => true }, 'invalid-argument'],
    [{ signers: undefined }, 'invalid-argument'],
    [{ namespace: undefined }, 'invalid-argument'],
  ])('%#: %o is %s', (changes, expected) => {
    expect(verdict(signature, changes)).toBe(expected);
  });

  it('another message, or a relabelled namespace', () => {
    expect(verdict(signature, {}, bytesOf(message, '\n'))).toBe('bad-signature');
    expect(verdict({ ...parseMessageSignature(signature), namespace: 'git' }, { namespace: 'git' })).toBe(
      'bad-signature',
    );
  });

  it('RSA with SHA-1, when verifying and when signing', async () => {
    const sha1 = await privateKeyOf('rsa').sign(signedDataOf(message), { algorithm: 'ssh-rsa' });
    expect(verdict(armourSignature(blobOf(lineOf('rsa')), encode(signatureCodec, sha1)))).toBe('weak-algorithm');
    await expect(
      signMessage(privateKeyOf('rsa'), message, { namespace: 'file', algorithm: 'ssh-rsa' }),
    ).rejects.toMatchObject({ code: 'weak-algorithm' });
  });
});

describe('an embedded certificate', async () => {
  const certificate = await issue();
  const signature = await signMessage(privateKeyOf('ed25519'), message, { namespace: 'file', certificate });

  it('matches no list of keys, and is handed to a test', () => {
    expect(verdict(signature, { signers: [publicKeyOf('ed25519'), publicKeyOf('ca')] })).toBe('untrusted');
    expect(verdict(signature, { signers: (key, given) => key.type === 'ssh-ed25519' && given.keyId === 'id' })).toBe(
      'accepted',
    );
  });

  it('must be whole, and for the key that signs', async () => {
    const altered = { ...parseMessageSignature(signature), signer: { ...certificate, principals: ['root'] } };
    expect(verdict(altered, { signers: () => true })).toBe('bad-signature');
    await expect(signMessage(privateKeyOf('rsa'), message, { namespace: 'file', certificate })).rejects.toMatchObject({
      code: 'invalid-argument',
    });
  });
});

it("gives a security key's flags and counter", () => {
  const token = createAuthenticator('ecdsa');
  for (const signature of [
    token.sign(signedDataOf(message), 5),
    token.signInBrowser(signedDataOf(message), { flags: 5 }),
  ]) {
    const verified = verifyMessage(armourSignature(token.blob, signature), message, {
      ...policy,
      signers: [parsePublicKey(token.line)],
    });
    expect(verified).toMatchObject({ flags: 5, counter: 7 });
  }
});

it('signs and verifies with ML-DSA', async () => {
  const key = await generatePrivateKey('mldsa44-ed25519');
  expect(verdict(await signMessage(key, message, { namespace: 'file' }), { signers: [key.publicKey] })).toBe(
    'accepted',
  );
});

describe('a streamed message', () => {
  it('stands in for its bytes', async () => {
    for (const stream of [
      createReadStream(fixturePath('message'), { highWaterMark: 3 }),
      new Blob([message]).stream(),
    ]) {
      expect(verdict(fixture('p256.sig'), {}, await digestMessage(stream, 'sha512'))).toBe('accepted');
    }
  });

  it("must have the signature's hash, be awaited, and be bytes", async () => {
    expect(verdict(fixture('p256.sig'), {}, await digestMessage([message], 'sha256'))).toBe('invalid-argument');
    expect(verdict(fixture('p256.sig'), {}, digestMessage([message]))).toBe('invalid-argument');
    await expect(digestMessage(['text'])).rejects.toMatchObject({ code: 'invalid-argument' });
  });
});

describeWith(['ssh-keygen'], 'both ways with ssh-keygen', () => {
  it.each(
    ['ed25519', 'rsa', 'p256', 'p384', 'p521'].flatMap((name) => [
      [name, 'sha256'],
      [name, 'sha512'],
    ]),
  )('%s with %s', async (name, hash) => {
    const ours = scratchFile(
      await signMessage(privateKeyOf(name), await digestMessage([message], hash), { namespace: 'file' }),
    );
    const allowed = scratchFile(`me ${lineOf(name)}`);
    expect(
      run('ssh-keygen', ['-Y', 'verify', '-n', 'file', '-I', 'me', '-f', allowed, '-s', ours], { input: message }),
    ).toMatch(/^Good/);
    const theirs = run(
      'ssh-keygen',
      ['-Y', 'sign', '-n', 'file', '-O', `hashalg=${hash}`, '-f', scratchFile(fixture(name))],
      { input: message },
    );
    expect(verifyMessage(theirs, message, policy).hash).toBe(hash);
  });
});
