import { inspect } from 'node:util';
import {
  formatPrivateKey,
  fromPrivateJwk,
  generatePrivateKey,
  parsePrivateKey,
  toPrivateJwk,
  unlockPrivateKey,
} from '@sshwire/private-keys';
import { describe, expect, it } from 'vitest';
import { armour, blobOf, bodyOf, bytesOf, flipped, hex, str, u32 } from '#test/bytes';
import { codeOf, errorOf } from '#test/errors';
import { fixture } from '#test/fixtures';
import { der, openSshFile } from '#test/key-files';

const blob = blobOf(fixture('ed25519.pub'));
const seed = Buffer.from(toPrivateJwk(parsePrivateKey(fixture('ed25519'))).d, 'base64url');
const fields = (secret = seed) => bytesOf(blob, str(secret, blob.subarray(-32)));
const codeOfUnlock = (...args) =>
  unlockPrivateKey(...args).then(
    () => 'accepted',
    (error) => error.code,
  );

describe('halves that do not match', () => {
  it.each([
    ['another seed', openSshFile(blob, fields(flipped(seed, 0)))],
    ['another outer key', openSshFile(blobOf(fixture('ca.pub')), fields())],
    ['another point after the seed', openSshFile(blob, flipped(fields(), -1))],
    ["DSA's x", armour('DSA PRIVATE KEY', flipped(bodyOf(fixture('dsa.pem')), -1))],
  ])('%s', (_, text) => {
    expect(errorOf(() => parsePrivateKey(text))).toMatchObject({
      code: 'malformed',
      message: expect.stringContaining('does not belong'),
    });
  });

  it.each([
    ['rsa', 'd'],
    ['rsa', 'p'],
    ['p384', 'd'],
  ])("%s's %s", (name, member) => {
    const jwk = toPrivateJwk(parsePrivateKey(fixture(name)));
    const changed = Buffer.from(flipped(Buffer.from(jwk[member], 'base64url'), 5)).toString('base64url');
    expect(codeOf(() => fromPrivateJwk({ ...jwk, [member]: changed }))).toBe('malformed');
  });
});

describe('damage is not blamed on the passphrase', () => {
  const changed = (name, change) =>
    fixture(name).replace(
      /(\n[\w+/=]{1,70}(?=\n))+/,
      (base64) => `\n${Buffer.from(change(bodyOf(base64))).toString('base64')}`,
    );

  it.each([
    ['unequal check words in the clear', openSshFile(blob, fields(), { checks: [1, 2] }), 'malformed'],
    ['two keys in one file', openSshFile(blob, fields(), { count: 2 }), 'unsupported'],
    ['wrong padding', changed('ed25519', (body) => flipped(body, -1)), 'malformed'],
    ['a changed encrypted secret', changed('ed25519.locked', (body) => flipped(body, -70)), 'malformed'],
    ['a cut encrypted key', changed('ed25519.locked', (body) => body.subarray(0, -3)), 'truncated'],
    ['a changed block of encrypted PEM', changed('rsa.pem.locked', (body) => flipped(body, 100)), 'malformed'],
    ['a cut encrypted PEM', changed('rsa.pem.locked', (body) => body.subarray(0, -3)), 'truncated'],
    ['an edited comment in a plain PPK', fixture('ed25519.ppk').replace('example', 'exemple'), 'malformed'],
  ])('%s', async (_, text, code) => {
    expect(await codeOfUnlock(text, 'correct horse')).toBe(code);
  });
});

describe('the cost of a derivation', () => {
  function withRounds(rounds) {
    const body = bodyOf(fixture('ed25519.locked'));
    body.set(u32(rounds), 63);
    return armour('OPENSSH PRIVATE KEY', body);
  }
  const withArgon2 = (memory, passes) =>
    fixture('ed25519.ppk.locked').replace('Memory: 64', `Memory: ${memory}`).replace('Passes: 2', `Passes: ${passes}`);
  const withKdf = (oid, ...costs) => {
    const kdf = der(0x30, der(6, hex(oid)), der(0x30, der(4, 'saltsalt'), ...costs.map((cost) => der(2, u32(cost)))));
    const cipher = der(0x30, der(6, hex('60864801650304012a')), der(4, new Uint8Array(16)));
    return der(0x30, der(0x30, der(6, hex('2a864886f70d01050d')), der(0x30, kdf, cipher)), der(4, new Uint8Array(64)));
  };
  const withPbkdf2 = (count) => withKdf('2a864886f70d01050c', count);
  const withScrypt = (N, r, p) => withKdf('2b06010401da47040b', N, r, p);

  it.each([
    ['bcryptRounds', withRounds(2001)],
    ['argon2Memory', withArgon2(2 ** 20 + 1, 1)],
    ['argon2Passes', withArgon2(64, 1001)],
    ['argon2Work', withArgon2(2 ** 20, 9)],
    ['iterations', withPbkdf2(10_000_001)],
    ['scryptWork', withScrypt(2 ** 20, 8, 2)],
  ])('%s is checked before any work', async (limit, text) => {
    const onProgress = () => expect.unreachable();
    await expect(unlockPrivateKey(text, 'x', { onProgress })).rejects.toMatchObject({
      code: 'limit-exceeded',
      message: expect.stringContaining(limit),
    });
  });

  it('has limits that the caller can move', async () => {
    expect(await codeOfUnlock(withRounds(2), 'correct horse', { limits: { bcryptRounds: 1 } })).toBe('limit-exceeded');
    expect(await codeOfUnlock(withArgon2(8, 1001), 'x', { limits: { argon2Passes: 1001 } })).toBe('wrong-passphrase');
  });

  it.each([
    ['bcrypt', withRounds(1000)],
    ['Argon2', withArgon2(8192, 1000)],
    ['scrypt', withScrypt(2 ** 14, 8, 64)],
    ['PBKDF2', withPbkdf2(2_000_000)],
  ])('%s lets a timer run, which can cancel it', async (_, text) => {
    expect(await codeOfUnlock(text, 'x', { signal: AbortSignal.timeout(20) })).toBe('aborted');
  });

  it('reports progress that only rises, from 0 to 1', async () => {
    const fractions = [];
    await formatPrivateKey(await generatePrivateKey(), {
      passphrase: 'x',
      rounds: 4,
      onProgress: (fraction) => fractions.push(fraction),
    });
    expect(fractions).toEqual([0, 0.25, 0.5, 0.75, 1]);
  });
});

describe('secrets', () => {
  it('cannot be printed, serialised or cloned', async () => {
    const key = parsePrivateKey(fixture('ed25519'));
    await key.sign(blob);
    const shown = [
      inspect(key, { showHidden: true, depth: null }),
      inspect(structuredClone(key)),
      JSON.stringify(key),
    ].join();
    const numbers = (text) => text.replace(/"\d+":|\s/g, '');
    expect(numbers(shown)).toContain(blob.subarray(-8).join());
    for (const spelling of [seed.subarray(0, 8).join(), seed.toString('hex'), seed.toString('base64url')])
      expect(numbers(shown)).not.toContain(spelling);
  });

  it('are closed by destroy, which spares a copy', async () => {
    const key = parsePrivateKey(fixture('rsa'));
    const copy = key.with({ comment: 'copy' });
    key.destroy();
    await expect(key.sign(blob)).rejects.toMatchObject({ code: 'closed' });
    await expect(formatPrivateKey(key)).rejects.toMatchObject({ code: 'closed' });
    expect(await formatPrivateKey(copy, { format: 'pem' })).toBe(fixture('rsa.pem'));
  });
});
