import { readFileSync } from 'node:fs';
import { formatCertificate, parseCertificate } from '@sshwire/certs';
import { inspect } from '@sshwire/inspect';
import { formatPublicKey, parsePublicKey } from '@sshwire/keys';
import { formatPrivateKey, unlockPrivateKey } from '@sshwire/private-keys';
import { parseMessageSignature } from '@sshwire/sshsig';
import { parseAuthorizedKeys, verifyAuthorizedKey } from '@sshwire/trust';
import { describe, expect, it } from 'vitest';
import { bytesOf } from '#test/bytes';
import { codeOf } from '#test/errors';
import { fixture, fixturePath } from '#test/fixtures';
import { LINE_MISHAPS, MISHAPS, TRANSITS } from '#test/mishaps';
import { scratchFile } from '#test/scratch';
import { describeWith, sshwire, tryRun } from '#test/tools';

async function openKey(input) {
  const key = await unlockPrivateKey(input, 'correct horse');
  return [key.comment, await formatPrivateKey(key, { format: 'pkcs8' })];
}

const READERS = [
  ...['ed25519.pub', 'rsa.pub', 'p521.pub', 'rsa.rfc4716', 'rsa.pkcs1', 'p256.spki'].map((name) => [
    name,
    parsePublicKey,
  ]),
  ...['ed25519-cert.pub', 'rsa-cert.pub', 'p384-cert.pub'].map((name) => [name, parseCertificate]),
  ...[
    'ed25519',
    'ed25519.locked',
    'rsa.pem',
    'rsa.pem.locked',
    'p256.pkcs8.locked',
    'ed25519.ppk',
    'ed25519.ppk.locked',
    'rsa.ppk2.locked',
    'rsa.sshcom',
  ].map((name) => [name, openKey]),
  ['ed25519.sig', parseMessageSignature],
];

const mishapsFor = (name) => Object.entries({ ...MISHAPS, ...(name.endsWith('.pub') && LINE_MISHAPS) });

describe.each(READERS)('%s', (name, read) => {
  it.each(mishapsFor(name))('reads the same after %s', async (_, change) => {
    expect(await read(bytesOf(change(fixture(name))))).toEqual(await read(fixture(name)));
  });

  it.each(TRANSITS.filter(([, , change]) => change(fixture(name)).trim() !== fixture(name).trim()))(
    'reads the same after %s, and inspect says so',
    async (_, word, change) => {
      const input = change(fixture(name));
      expect(await read(input)).toEqual(await read(fixture(name)));
      expect(inspect(input)[0].warnings.join()).toMatch(word);
    },
  );
});

it.each([...TRANSITS.map(([name, , change]) => [name, change]), ['a wrap', (text) => text.replace('" ', '"\n')]])(
  'options survive %s, and trust files are not mended',
  (_, change) => {
    const line = `no-pty,from="::1" ${fixture('rsa.pub')}`;
    expect(() => parsePublicKey(change(line))).toThrow(/options/);
    const [damaged, key] = [change(fixture('rsa.pub')), parsePublicKey(fixture('rsa.pub'))];
    if (damaged.trim() !== fixture('rsa.pub').trim())
      expect(() => verifyAuthorizedKey(parseAuthorizedKeys(damaged), { key })).toThrow(/no line/);
  },
);

it.each([
  'a=3D b',
  'generated-at=2025',
  'one%20two%2Bthree',
  'twelveletters&#43;',
  '👩\u200d💻 \u200b',
  'ssh\u2013key',
  'work',
])('the comment %j is left alone', async (comment) => {
  const key = (await unlockPrivateKey(fixture('ed25519'))).with({ comment });
  for (const format of ['openssh', 'rfc4716'])
    expect(parsePublicKey(formatPublicKey(key.publicKey, format)).comment).toBe(comment);
  if (!comment.includes('\u200b'))
    expect(parsePublicKey(`My key:\n${formatPublicKey(key.publicKey)}`).comment).toBe(comment);
  expect((await unlockPrivateKey(await formatPrivateKey(key, { format: 'ppk3' }))).comment).toBe(comment);
});

it.each(['no-pty\n', 'cert-authority\n', 'from="::1"\n\n', 'command="a\n--all"\n'])(
  'options parted from their key, as in %j, still stop it',
  (options) => {
    for (const text of [options + fixture('rsa.pub'), JSON.stringify({ key: `from="::1" ${fixture('rsa.pub')}` })])
      expect(() => parsePublicKey(text)).toThrow(/options/);
  },
);

it.each([
  [5, 'MYPC1'],
  [5, 'alice me@work'],
  [11, 'MacBook Pro'],
])('a key that lost %i characters is not completed by the comment %j', (count, comment) => {
  expect(codeOf(() => parsePublicKey(`${fixture('ed25519.pub').slice(0, 80 - count)} ${comment}`))).toBe('truncated');
});

it('keeps the numbers of the lines below what was undone', () => {
  const wrapped = LINE_MISHAPS['a wrap at column 72'](fixture('rsa.pub'));
  const text = `${JSON.stringify(fixture('p256.spki'))}\n${wrapped}${fixture('p384.pub')}`;
  expect(inspect(text).map(({ line }) => line)).toEqual([1, 2, text.split('\n').length - 1]);
});

it('tells a comment that looks like base64 from the end of a wrapped key', () => {
  const [type, data] = fixture('rsa-cert.pub').split(' ');
  const certificate = parseCertificate(`${type}\n${data.replace(/.{1,4}/g, '$&\n')}work\n`);
  expect(formatCertificate(certificate)).toBe(`${type} ${data} work`);
});

it.each(['a title', 'a comment', 'single quotes', 'UTF-16LE', 'a YAML block'])('reads a JWK after %s', (mishap) => {
  const jwk = formatPublicKey(parsePublicKey(fixture('p256.pub')), 'jwk');
  expect(parsePublicKey(bytesOf(MISHAPS[mishap](`${jwk}\n`)))).toEqual(parsePublicKey(jwk));
});

describe('what has run into a key line', () => {
  const [first, second] = [fixture('ed25519.pub').trim(), fixture('p256.pub').trim()];

  it.each(['', ' ', '\\n'])('a second key after %j is refused, not taken for a comment', (gap) => {
    const file = scratchFile(first + gap + second);
    expect(codeOf(() => parsePublicKey(first + gap + second))).toBe('malformed');
    expect(sshwire(['krl', 'create', '-o', `${file}.krl`, file])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/run together/),
    });
  });

  it('two keys in JSON are both found', () => {
    for (const value of [{ first, second }, `${first}\n${second}\n`])
      expect(inspect(JSON.stringify(value)).map(({ type }) => type)).toEqual(['ssh-ed25519', 'ecdsa-sha2-nistp256']);
  });

  it('a secret is never a comment', async () => {
    const jwk = await formatPrivateKey(await unlockPrivateKey(fixture('ed25519')), { format: 'jwk' });
    const withoutBegin = (name) => fixture(name).replace(/.*\n/, '');
    for (const secret of [jwk, withoutBegin('ed25519'), withoutBegin('rsa.pem')])
      expect(parsePublicKey(first + secret.replaceAll('\n', ' ')).comment).toBe('ed25519@example.com');
    const wrapped = first.split(' ', 2).join(' ').replace(/.{72}/, '$&\n');
    expect(parsePublicKey(`${wrapped}\nPassphrase: secret\n`).comment).toBeUndefined();
  });

  it('a key inside an option, or after a #, is not trusted as a CA', () => {
    const ca = fixture('ca.pub').trim();
    const flags = ['-n', 'alice', '--enforce', 'force-command', fixturePath('rsa-cert.pub')];
    const statusWith = (text) => sshwire(['cert', 'verify', '--ca', scratchFile(text), ...flags]).status;
    expect([ca, `command="${ca}"`, `# old\\n${ca}`, `${first}\\n${ca}`].map(statusWith)).toEqual([0, 1, 1, 1]);
  });
});

it('convert does not replace a bundle, or the passphrase, with the key alone', () => {
  const [bundle, passphrase] = [scratchFile(fixture('rsa.pem') + fixture('x509.pem')), scratchFile('correct horse')];
  for (const output of [bundle, passphrase]) {
    expect(
      sshwire(['convert', '--to', 'pkcs8', '--passphrase-file', passphrase, '--force', '-o', output, bundle]),
    ).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/would be lost/),
    });
  }
});

it('leaves a backslash in a comment alone', () => {
  for (const quote of ['', '"'])
    expect(parsePublicKey(`${quote}${fixture('rsa.pub').trim()} CORP\\nina${quote}`).comment).toBe(
      'rsa@example.com CORP\\nina',
    );
});

it('keeps the bytes of a comment that is not UTF-8 through every format that has comments', async () => {
  const line = bytesOf(fixture('ed25519.pub').split(' ').slice(0, 2).join(' '), ' Zo', [0xeb, 10]);
  const { comment } = parsePublicKey(formatPublicKey(parsePublicKey(line), 'rfc4716'));
  let key = (await unlockPrivateKey(fixture('ed25519'))).with({ comment });
  for (const format of ['ppk3', 'ppk2', 'openssh'])
    key = await unlockPrivateKey(await formatPrivateKey(key, { format }));
  const output = sshwire(['public', '-'], {
    input: Buffer.from(await formatPrivateKey(key)),
    encoding: 'buffer',
  }).stdout;
  expect(bytesOf(output)).toEqual(line);
});

describeWith(['ssh-keygen'], 'inspect warns exactly where ssh-keygen refuses', () => {
  const asAllowedSigners = (file) =>
    scratchFile(Buffer.from(readFileSync(file, 'latin1').replace(/(^|\n)(?!\n|$)/g, '$1me '), 'latin1'));
  const accepts = {
    key: (file) => tryRun('ssh-keygen', ['-y', '-P', 'correct horse', '-f', file]).status === 0,
    // This reads keys as sshd does, where -l would pass over a word before them.
    line: (file) =>
      tryRun(
        'ssh-keygen',
        ['-Y', 'verify', '-n', 'file', '-I', 'me', '-s', fixturePath('rsa.sig'), '-f', asAllowedSigners(file)],
        { input: fixture('message') },
      ).status === 0,
    signature: (file) =>
      tryRun('ssh-keygen', ['-Y', 'check-novalidate', '-n', 'file', '-s', file], { input: fixture('message') })
        .status === 0,
  };

  it.each([
    ['ed25519', 'key'],
    ['rsa.pem', 'key'],
    ['rsa.pem.locked', 'key'],
    ['p256.pkcs8', 'key'],
    ['ed25519.ppk', 'key'],
    ['ed25519.sig', 'signature'],
    ['rsa.pub', 'line'],
  ])('%s', (name, kind) => {
    const disagreements = mishapsFor(name).filter(([, change]) => {
      const input = bytesOf(change(fixture(name)));
      return (
        inspect(input)[0].warnings.some((warning) => warning.includes('would refuse')) ===
        accepts[kind](scratchFile(input))
      );
    });
    // OpenSSH takes CRLF in a signature since 9.5.
    expect(
      disagreements.map(([mishap]) => mishap).filter((mishap) => kind !== 'signature' || mishap !== 'CRLF'),
    ).toEqual([]);
  });

  it.each([
    ['ed25519', 'CRLF', 'key'],
    ['rsa.pub', 'a byte-order mark', 'line'],
    ['ed25519.sig', 'indentation', 'signature'],
  ])('its command mends %s after %s', (name, mishap, kind) => {
    const file = scratchFile(MISHAPS[mishap](fixture(name)));
    const [, command] = /To mend it: sshwire (.*)/.exec(sshwire(['inspect', file]).stdout);
    expect(sshwire(command.split(' ')).status).toBe(0);
    expect([accepts[kind](file), accepts[kind](`${file}.new`)]).toEqual([false, true]);
  });
});
