import { inspect } from '@sshwire/inspect';
import { parsePublicKey } from '@sshwire/keys';
import { parsePrivateKey, toPrivateJwk } from '@sshwire/private-keys';
import { signMessage, verifyMessage } from '@sshwire/sshsig';
import { parseKnownHosts } from '@sshwire/trust';
import { toHex } from '@sshwire/wire/bytes';
import { expect, it } from 'vitest';
import { armour, base64, bodyOf } from '#test/bytes';
import { errorOf } from '#test/errors';
import { fixture, fixturePath } from '#test/fixtures';
import { der } from '#test/key-files';
import { describeWith, run } from '#test/tools';

const key = parsePrivateKey(fixture('ed25519'));

it("reads sshpk's Ed25519 key", () => {
  const seed = Buffer.from(toPrivateJwk(key).d, 'base64url');
  const body = der(
    0x30,
    der(2, [1]),
    der(4, seed),
    der(0xa0, der(6, [43, 101, 112])),
    der(0xa1, der(3, [0], key.publicKey.point)),
  );
  expect(toPrivateJwk(parsePrivateKey(armour('EdDSA PRIVATE KEY', body)))).toEqual(toPrivateJwk(key));
});

it('describes each part of a file with a private key, its certificate and a CA line', () => {
  const text = `${fixture('rsa.pem')}${fixture('rsa-cert.pub')}@cert-authority *.example.com ${fixture('ca.pub')}`;
  expect(inspect(text)).toMatchObject([
    { kind: 'private-key' },
    { kind: 'certificate' },
    { marker: 'cert-authority', hosts: ['*.example.com'] },
  ]);
});

it.each([
  ['<?xml version="1.0"?>\n<RSAKeyValue><Modulus>AQAB</Modulus></RSAKeyValue>', '.NET XML'],
  [
    `Key Data:\n ${toHex(bodyOf(fixture('rsa.spki')))
      .toUpperCase()
      .replace(/.{8}/g, '$& ')}`,
    'hex dump',
  ],
  ...['DSAKeyValue', 'ECDSAKeyValue', 'RSAParameters'].map((name) => [`<${name}><P>AQAB</P></${name}>`, '.NET XML']),
  ...['"/home/a/.ssh/id"', '%USERPROFILE%\\.ssh\\id', '$HOME/.ssh/id', 'file:///a/b'].map((path) => [path, 'a path']),
  ...['~/.ssh/id_rsa', 'C:\\Users\\Al B\\key', './key', 'deploy.pem', 'id_ed25519'].map((path) => [path, 'a path']),
])('names %j', (text, what) => {
  for (const parse of [parsePublicKey, parsePrivateKey]) expect(errorOf(() => parse(text)).message).toContain(what);
});

describeWith(['openssl'], 'a Microsoft key blob', () => {
  it.each([[[]], [['-pubout']]])('is named, as bytes and as base64 (%j)', (flags) => {
    const blob = run('openssl', ['rsa', '-in', fixturePath('rsa.pem'), '-outform', 'MSBLOB', ...flags], {
      encoding: 'buffer',
      input: Buffer.alloc(0),
    });
    for (const input of [blob, base64(blob)])
      expect(errorOf(() => parsePrivateKey(input)).message).toContain('Microsoft');
  });
});

it.each([
  ['[a,b]:2222', 1],
  ['@revoked c,[a,b]:2222', 1],
  [`[|1|${'A'.repeat(27)}=|${'A'.repeat(27)}=]:2222`, 1],
  ['[a]:2222,[b]:2222', 0],
  ['# [a,b]:2222', 0],
])('in known_hosts, %s has %i problems', (hosts, count) => {
  expect(parseKnownHosts(`${hosts} ${fixture('ed25519.pub')}`).problems).toHaveLength(count);
});

it.each([
  ['a\nb\n', 'a\r\nb\r\n', /signed with LF$/],
  ['a\r\nb\r\n', Buffer.from('a\nb\n'), /signed with CRLF$/],
  ['a\nb\n', 'a\r\nc\r\n', /the message$/],
])('a signature over %j fails for %j, and says why', async (signed, given, words) => {
  const signature = await signMessage(key, signed, { namespace: 'file' });
  const error = errorOf(() => verifyMessage(signature, given, { namespace: 'file', signers: [key.publicKey] }));
  expect(error).toMatchObject({ code: 'bad-signature', message: expect.stringMatching(words) });
});
