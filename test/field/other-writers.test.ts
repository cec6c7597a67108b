import { createPrivateKey } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { inspect } from '@sshwire/inspect';
import { fingerprint, isValidSignature, parsePublicKey } from '@sshwire/keys';
import { changeComment, fromPrivateJwk, parsePrivateKey, toPrivateJwk, unlockPrivateKey } from '@sshwire/private-keys';
import { parseAllowedSigners, parseAuthorizedKeys, parseKnownHosts } from '@sshwire/trust';
import { describe, expect, it } from 'vitest';
import { armour, blobOf, bytesOf, flipped, hex, mp, str } from '#test/bytes';
import { codeOf, errorOf } from '#test/errors';
import { fixture, fixturePath } from '#test/fixtures';
import { lineOf, privateKeyOf, publicKeyOf } from '#test/issuing';
import { der, openSshFile } from '#test/key-files';
import { scratchFile, scratchPath } from '#test/scratch';
import { describeWith, run } from '#test/tools';

async function expectToWork(key, name) {
  expect(isValidSignature(publicKeyOf(name), bytesOf('data'), await key.sign(bytesOf('data')))).toBe(true);
}

describe('RSA', () => {
  const jwk = createPrivateKey(fixture('rsa.pem')).export({ format: 'jwk' });
  const number = (text) => Buffer.from(text, 'base64url');
  const asPem = (key) =>
    armour(
      'RSA PRIVATE KEY',
      der(
        0x30,
        der(2, [0]),
        ...['n', 'e', 'd', 'p', 'q', 'dp', 'dq', 'qi'].map((name) => der(2, mp(number(key[name])).subarray(4))),
      ),
    );
  const asOpenSsh = (key) =>
    openSshFile(
      blobOf(fixture('rsa.pub')),
      bytesOf(str('ssh-rsa'), ...['n', 'e', 'd', 'qi', 'p', 'q'].map((name) => mp(number(key[name])))),
    );

  it.each([
    ['a wrong iqmp', { qi: jwk.dp }],
    ['a wrong dP and dQ', { dp: jwk.dq, dq: 'AQ' }],
    ['swapped primes', { p: jwk.q, q: jwk.p }],
  ])('with %s signs, and is written as OpenSSL wants it', async (_, change) => {
    const changed = { ...jwk, ...change };
    for (const key of [fromPrivateJwk(changed), parsePrivateKey(asPem(changed)), parsePrivateKey(asOpenSsh(changed))]) {
      await expectToWork(key, 'rsa');
      const { p, q, qi } = toPrivateJwk(key);
      const [prime, other, inverse] = [p, q, qi].map((text) => BigInt(`0x${number(text).toString('hex')}`));
      expect((inverse * other) % prime).toBe(1n);
    }
  });

  it.each(['d', 'p'])('with a wrong %s is still refused', (name) => {
    expect(errorOf(() => parsePrivateKey(asPem({ ...jwk, [name]: jwk.dp }))).message).toContain('does not belong');
  });
});

describe.each([
  'RSA PRIVATE KEY',
  'EC PRIVATE KEY',
  'PRIVATE KEY',
  'OPENSSH PRIVATE KEY',
  'PUBLIC KEY',
  'RSA PUBLIC KEY',
])('under the label %s', (label) => {
  const relabelled = (name) => fixture(name).replace(/(BEGIN|END) [A-Z ]+/g, `$1 ${label}`);

  it.each(['rsa.pem', 'rsa.pkcs8', 'p256.pem', 'ed25519', 'p256.pkcs8.locked'])('%s is a private key', async (name) => {
    await expectToWork(await unlockPrivateKey(relabelled(name), 'correct horse'), name.split('.')[0]);
    expect(errorOf(() => parsePublicKey(relabelled(name))).message).toContain('keep it secret');
  });

  it.each(['rsa.spki', 'rsa.pkcs1'])('%s is a public key', (name) => {
    expect(fingerprint(parsePublicKey(relabelled(name)))).toBe(fingerprint(publicKeyOf('rsa')));
  });
});

it('an encrypted block is also read by its content', async () => {
  await expectToWork(
    await unlockPrivateKey(fixture('rsa.pem.locked').replaceAll('RSA P', 'EC P'), 'correct horse'),
    'rsa',
  );
});

it("reads Erlang's Ed25519 keys, and checks their halves", async () => {
  const blob = blobOf(fixture('ed25519.pub'));
  const forms = (seed) => [
    openSshFile(blob, bytesOf(blob, str(seed))),
    armour(
      'EC PRIVATE KEY',
      der(0x30, der(2, [1]), der(4, seed), der(0xa0, hex('06032b6570')), der(0xa1, der(3, [0], blob.subarray(-32)))),
    ),
  ];
  const seed = Buffer.from(toPrivateJwk(privateKeyOf('ed25519')).d, 'base64url');
  for (const file of forms(seed)) await expectToWork(parsePrivateKey(file), 'ed25519');
  for (const file of forms(flipped(seed, 0))) expect(codeOf(() => parsePrivateKey(file))).toBe('malformed');
});

describeWith(['puttygen'], 'a PPK whose passphrase was typed in Windows-1252', () => {
  it.each([2, 3])('opens, in version %i', async (version) => {
    const [file, typed] = [scratchPath(), scratchFile(bytesOf('gr', [0xfc], 'n ', [0x80]))];
    run('puttygen', [
      fixturePath('ed25519.ppk'),
      '-P',
      '--new-passphrase',
      typed,
      '--ppk-param',
      `version=${version},passes=1,memory=64`,
      '-o',
      file,
    ]);
    await expectToWork(await unlockPrivateKey(readFileSync(file), 'grün €'), 'ed25519');
    const edited = scratchFile(await changeComment(readFileSync(file), 'new', 'grün €'));
    run('puttygen', [edited, '--old-passphrase', typed, '-O', 'private-openssh', '-o', scratchPath()]);
    await expect(unlockPrivateKey(readFileSync(file), 'grün £')).rejects.toMatchObject({ code: 'wrong-passphrase' });
  });
});

describeWith(['dropbearconvert'], "Dropbear's", () => {
  it.each(['ed25519', 'rsa', 'p256', 'p384', 'p521'])('%s key is private, and signs', async (name) => {
    const file = scratchPath();
    run('dropbearconvert', ['openssh', 'dropbear', scratchFile(fixture(name)), file]);
    const bytes = readFileSync(file);
    await expectToWork(parsePrivateKey(bytes), name);
    expect(inspect(bytes)).toMatchObject([{ kind: 'private-key', format: 'dropbear' }]);
    for (const input of [bytes, bytes.subarray(0, -9)])
      expect(errorOf(() => parsePublicKey(input)).message).toContain('keep it secret');
    expect(codeOf(() => parsePrivateKey(flipped(bytes, -2)))).toBe('malformed');
  });
});

describeWith(['openssl'], 'a PKCS#12 file', () => {
  it('is named, with the command that opens it', () => {
    const file = scratchPath();
    run('openssl', [
      'pkcs12',
      '-export',
      '-nocerts',
      '-inkey',
      fixturePath('rsa.pem'),
      '-passout',
      'pass:x',
      '-out',
      file,
    ]);
    for (const read of [parsePrivateKey, inspect])
      expect(errorOf(() => read(readFileSync(file))).message).toMatch(/PKCS#12.*openssl pkcs12/);
  });
});

describe("a trust file's problem names its cause", () => {
  const [line, other] = ['ed25519', 'p256'].map(lineOf);
  const bare = line.split(' ', 2).join(' ');

  describe.each([
    [parseAuthorizedKeys, ''],
    [parseKnownHosts, 'host '],
    [parseAllowedSigners, 'me '],
  ])('%#', (parse, lead) => {
    it.each([
      [`${lead}${line}${lead}${other}`, /run together/],
      [`${lead}${bare}${other}`, /run together/],
      [bytesOf(`${lead}${line}\n`, Buffer.from(`${lead}${other}\r\n`, 'utf16le')), /UTF-16/],
      [bytesOf(`${lead}${line}`, Buffer.from(`\ufeff${lead}${other}`, 'utf16le')), /UTF-16/],
      [`${lead}ssh-ed25519 ${line}`, /twice/],
      [`${lead}${line.replace('AAAA', 'AAAA\u200b')}`, /U\+200b.*invisible/],
    ])('%#', (text, cause) => {
      expect(parse(text).problems[0].message).toMatch(cause);
    });
  });

  it.each([
    ...[
      'no-pty, command="ls"',
      'no-pty ,restrict',
      'command = "ls"',
      'no-pty no-user-rc',
      'command="a b" from="c"',
      'command="ls", no-pty',
    ].map((options) => [parseAuthorizedKeys, `${options} ${line}`, /a space outside quotes/]),
    [parseAllowedSigners, `me cert-authority, namespaces="git" ${line}`, /a space outside quotes/],
    [parseAllowedSigners, line, /start with a principal/],
    [parseAllowedSigners, bare, /start with a principal/],
    [parseAllowedSigners, `namespaces="git" ${line}`, /principal/],
    [parseAllowedSigners, `cert-authority ${line}`, /principal/],
    [parseKnownHosts, line, /host name is missing/],
    [parseKnownHosts, `a, b ${line}`, /list of hosts/],
  ])('%#', (parse, text, cause) => {
    expect(parse(text).problems[0]?.message).toMatch(cause);
  });

  it('but not a space inside quotes', () => {
    expect(parseAuthorizedKeys(`command="a, b",nopty ${line}`).problems[0].message).not.toContain('space');
  });
});
