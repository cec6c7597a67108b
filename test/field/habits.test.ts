import { createHash, createHmac, createPrivateKey, createPublicKey, generateKeyPairSync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { isValidSignature } from '@sshwire/keys';
import { formatPrivateKey, parsePrivateKey, toPrivateJwk, unlockPrivateKey } from '@sshwire/private-keys';
import { expect, it } from 'vitest';
import { base64, bytesOf, hex, mp, str } from '#test/bytes';
import { fixture } from '#test/fixtures';
import { privateKeyOf } from '#test/issuing';
import { der, openSshFile } from '#test/key-files';
import { scratchFile } from '#test/scratch';
import { describeWith, run } from '#test/tools';

const member = (jwk, name) => Buffer.from(jwk[name], 'base64url');
const jwkOf = (input) => toPrivateJwk(parsePrivateKey(input));
const one = der(2, [1]);

function ed25519(seed) {
  const algorithm = der(0x30, der(6, hex('2b6570')));
  const pkcs8 = (stored, ...tail) =>
    der(0x30, der(2, [tail.length > 0 ? 1 : 0]), algorithm, der(4, der(4, stored)), ...tail);
  const key = createPrivateKey({ key: Buffer.from(pkcs8(seed)), format: 'der', type: 'pkcs8' });
  const point = member(createPublicKey(key).export({ format: 'jwk' }), 'x');
  const blob = bytesOf(str('ssh-ed25519'), str(point));
  function ppk(stored) {
    const mac = createHmac('sha1', createHash('sha1').update('putty-private-key-file-mac-key').digest());
    mac.update(bytesOf(str('ssh-ed25519'), str('none'), str(), str(blob), str(str(stored))));
    const fields = [
      'PuTTY-User-Key-File-2: ssh-ed25519',
      'Encryption: none',
      'Comment:',
      'Public-Lines: 1',
      base64(blob),
      'Private-Lines: 1',
      base64(str(stored)),
    ];
    return `${fields.join('\n')}\nPrivate-MAC: ${mac.digest('hex').toUpperCase()}\n`;
  }
  return {
    seed,
    point,
    pkcs8,
    ppk,
    jwk: key.export({ format: 'jwk' }),
    openSsh: (options) => openSshFile(blob, bytesOf(blob, str(seed, point)), options),
  };
}

const key = ed25519(bytesOf([0], new Uint8Array(30).fill(0x91), [0]));

it.each([
  ['a whole block of padding', key.openSsh({ extraPadding: 8 })],
  ['more padding than a byte counts', key.openSsh({ extraPadding: 304 })],
  ['a PPK seed without its trailing zero', key.ppk(key.seed.subarray(0, -1))],
  ['a PPK seed without its leading zero', key.ppk(key.seed.subarray(1))],
  ['a PPK seed with a sign byte', key.ppk(bytesOf([0], key.seed))],
  ['a PKCS#8 seed without its leading zero', key.pkcs8(key.seed.subarray(1))],
  ['a PKCS#8 seed with a sign byte', key.pkcs8(bytesOf([0], key.seed))],
  ['PKCS#8 v2, tagged implicitly', key.pkcs8(key.seed, der(0xa0), der(0x81, [0], key.point))],
  ['PKCS#8 v2, tagged explicitly', key.pkcs8(key.seed, der(0xa1, der(3, [0], key.point)))],
])('Ed25519 with %s', (_, input) => {
  expect(jwkOf(input)).toEqual(key.jwk);
});

it('EC with a short or zero-led scalar, no point, no comment or no padding', () => {
  const scalar = new Uint8Array(31).fill(0x91);
  const sec1 = (stored) => der(0x30, one, der(4, stored), der(0xa0, der(6, hex('2a8648ce3d030107'))));
  const jwk = createPrivateKey({ key: Buffer.from(sec1(bytesOf([0], scalar))), format: 'der', type: 'sec1' }).export({
    format: 'jwk',
  });
  const blob = bytesOf(str('ecdsa-sha2-nistp256'), str('nistp256'), str([4], member(jwk, 'x'), member(jwk, 'y')));
  const padless = openSshFile(blob, bytesOf(blob, mp(scalar)));
  expect(padless).not.toContain('=');
  for (const input of [sec1(scalar), sec1(bytesOf([0, 0], scalar)), padless]) expect(jwkOf(input)).toEqual(jwk);
});

it('RSA whose dP and dQ are zero', () => {
  const jwk = jwkOf(fixture('rsa'));
  const numbers = ['n', 'e', 'd', 'p', 'q', '', '', 'qi'].map((name) => der(2, [0], name ? member(jwk, name) : []));
  expect(jwkOf(der(0x30, der(2, [0]), ...numbers))).toEqual(jwk);
});

it.each([
  [1023, 37],
  [2047, 3],
  [1500, 0xffffffff],
])('RSA of %d bits with the exponent %d', async (modulusLength, publicExponent) => {
  const odd = parsePrivateKey(
    generateKeyPairSync('rsa', { modulusLength, publicExponent }).privateKey.export({ format: 'pem', type: 'pkcs1' }),
  );
  expect(isValidSignature(odd.publicKey, hex('01'), await odd.sign(hex('01')))).toBe(true);
});

describeWith(['openssl', 'ssh-keygen'], 'from the real tools', () => {
  it.each(['-param_enc explicit', '-conv_form compressed', '-conv_form hybrid', '-no_public'])(
    'EC with %s',
    (flags) => {
      expect(jwkOf(run('openssl', ['ec', ...flags.split(' ')], { input: fixture('p256.pem') }))).toEqual(
        jwkOf(fixture('p256')),
      );
    },
  );

  it('a very long passphrase that is not ASCII, both ways', async () => {
    const passphrase = 'päss 合言葉 '.repeat(50);
    const file = scratchFile(await formatPrivateKey(privateKeyOf('p256'), { passphrase, rounds: 1 }));
    run('ssh-keygen', ['-p', '-P', passphrase, '-N', `${passphrase}!`, '-a', '1', '-f', file]);
    await expect(unlockPrivateKey(readFileSync(file), passphrase)).rejects.toMatchObject({ code: 'wrong-passphrase' });
    expect(toPrivateJwk(await unlockPrivateKey(readFileSync(file), `${passphrase}!`))).toEqual(jwkOf(fixture('p256')));
  });
});
