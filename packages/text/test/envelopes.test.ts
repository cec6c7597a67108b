import {
  decodeBase64,
  decodeBase64Url,
  encodeBase64,
  encodeBase64Url,
  findEnvelopes,
  formatKeyLine,
  formatPem,
  formatPpk,
  formatRfc4716,
  parseKeyLine,
  parsePpk,
  splitField,
} from '@sshwire/text';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { blobOf, bodyOf, bytesOf, hex } from '#test/bytes';
import { codeOf } from '#test/errors';
import { fixture } from '#test/fixtures';
import { scratchFile } from '#test/scratch';
import { describeWith, run } from '#test/tools';

const envelopesIn = (input) => [...findEnvelopes(input)].map(({ envelope }) => envelope);
const body = blobOf(fixture('ed25519.pub'));

describe('base64', () => {
  it.each([
    ['', ''],
    ['f', 'Zg=='],
    ['fo', 'Zm8='],
    ['foo', 'Zm9v'],
    ['foobar', 'Zm9vYmFy'],
  ])('RFC 4648: %j', (text, encoded) => {
    expect(encodeBase64(bytesOf(text))).toBe(encoded);
    expect(decodeBase64(encoded)).toEqual(bytesOf(text));
  });

  it('skips whitespace anywhere', () => {
    expect(decodeBase64(' Z\r\ng=\t= ')).toEqual(bytesOf('f'));
  });

  it.each([
    ['Zg', 'truncated'],
    ['Zh==', 'malformed'],
    ['Zm9=', 'malformed'],
    ['Zg==Zg==', 'malformed'],
    ['Zm-_', 'malformed'],
    ['Z===', 'malformed'],
  ])('refuses %s', (text, code) => {
    expect(codeOf(() => decodeBase64(text))).toBe(code);
  });

  it('has a URL form', () => {
    expect(encodeBase64Url(hex('fbff'))).toBe('-_8');
    expect(decodeBase64Url('-_8')).toEqual(hex('fbff'));
  });

  it('returns bytes that share no memory', () => {
    expect(decodeBase64('Zm9v').buffer.byteLength).toBe(3);
  });
});

describe('PEM', () => {
  it.each([
    ['rsa.pem', 64],
    ['rsa.pem.locked', 64],
    ['ed25519', 70],
  ])('writes %s back as its writer did', (name, width) => {
    const [block] = envelopesIn(fixture(name));
    expect(block.body).toEqual(bodyOf(fixture(name)));
    expect(formatPem(block, width)).toBe(fixture(name));
  });

  it('reads headers', () => {
    expect(envelopesIn(fixture('rsa.pem.locked'))[0].headers).toEqual([
      { name: 'Proc-Type', value: '4,ENCRYPTED' },
      { name: 'DEK-Info', value: expect.stringMatching(/^AES-128-CBC,[0-9A-F]{32}$/) },
    ]);
  });

  it('finds several blocks, and a damaged one hides no other', () => {
    const found = [...findEnvelopes(`-----BEGIN PUBLIC KEY-----\nMIIB\n${fixture('x509.pem')}${fixture('p256.pem')}`)];
    expect(found.map(({ holds }) => holds)).toEqual(['public-key', 'x509', 'private-key']);
    expect(found.map(({ envelope }) => envelope.code ?? envelope.label)).toEqual([
      'truncated',
      'CERTIFICATE',
      'EC PRIVATE KEY',
    ]);
    expect(found[1].line).toBe(3);
  });

  it('refuses an END with another label', () => {
    expect(envelopesIn('-----BEGIN A-----\nAAAA\n-----END B-----')[0].code).toBe('malformed');
  });
});

describe('RFC 4716', () => {
  it('joins continued headers, and keeps unknown and quoted ones', () => {
    const text =
      '---- BEGIN SSH2 PUBLIC KEY ----\rSubject: "me"\rcomment: "one \\\r two: three"\rx-a:b\rAAAA\r---- END SSH2 PUBLIC KEY ----';
    const [block] = envelopesIn(text);
    expect(block).toMatchObject({
      comment: 'one  two: three',
      headers: [
        { name: 'Subject', value: '"me"' },
        { name: 'x-a', value: 'b' },
      ],
    });
    expect(envelopesIn(formatRfc4716(block))).toEqual([block]);
  });

  it('keeps any comment, in lines of at most 72 bytes', () => {
    const unit = fc.constantFrom('a', ' ', 'é', '😀', '"', '\\', ': ', '---- END SSH2 PUBLIC KEY ----');
    fc.assert(
      fc.property(fc.string({ unit, minLength: 1, maxLength: 30, size: 'max' }), (comment) => {
        const text = formatRfc4716({ comment, body });
        expect(Math.max(...text.split('\n').map((line) => Buffer.byteLength(line)))).toBeLessThanOrEqual(72);
        expect(envelopesIn(text)).toMatchObject([{ comment, body }]);
      }),
    );
  });

  it('refuses a value above 1,024 bytes', () => {
    expect(codeOf(() => formatRfc4716({ comment: 'é'.repeat(512), body }))).toBe('limit-exceeded');
  });

  describeWith(['ssh-keygen'], 'against ssh-keygen', () => {
    it('folds a comment so that ssh-keygen still finds the key', () => {
      const file = scratchFile(
        formatRfc4716({ comment: `${'long '.repeat(20)}note: THE END ${'x'.repeat(80)}`, body }),
      );
      expect(blobOf(run('ssh-keygen', ['-i', '-f', file]))).toEqual(body);
    });
  });
});

describe('PPK', () => {
  const ppkIn = (text) => parsePpk(envelopesIn(text)[0].text);

  it.each(['ed25519.ppk', 'ed25519.ppk.locked', 'rsa.ppk2.locked'])('writes %s back as puttygen did', (name) => {
    expect(formatPpk(ppkIn(fixture(name)))).toBe(fixture(name));
  });

  it('reads each field', () => {
    expect(ppkIn(fixture('ed25519.ppk.locked'))).toMatchObject({
      version: 3,
      algorithm: 'ssh-ed25519',
      encryption: 'aes256-cbc',
      comment: 'ed25519@example.com',
      publicBlob: body,
      keyDerivation: { name: 'Argon2id', memory: 64, passes: 2, parallelism: 1 },
    });
  });

  it.each(['', ' both ends ', 'CORP\\nina', 'Public-Lines: 1 Private-MAC: 00'])(
    'keeps the comment %j exactly',
    (comment) => {
      const ppk = ppkIn(fixture('ed25519.ppk'));
      expect(ppkIn(formatPpk({ ...ppk, comment }))).toEqual({ ...ppk, comment });
    },
  );

  it('names a lost line and an unknown version', () => {
    expect(codeOf(() => ppkIn(fixture('rsa.ppk2.locked').replace(/(Private-Lines.*\n).*\n/, '$1')))).toBe('truncated');
    expect(codeOf(() => ppkIn(fixture('ed25519.ppk').replace('File-3', 'File-4')))).toBe('unsupported');
  });
});

describe('the one-line form', () => {
  it('keeps the blanks inside a comment', () => {
    expect(parseKeyLine('t\tAAAA  my  key\n')).toEqual({
      format: 'line',
      type: 't',
      body: hex('000000'),
      comment: 'my  key',
    });
  });

  it('splits at the first blank outside quotes', () => {
    expect(splitField('a="x \\" y",b  rest of it')).toEqual(['a="x \\" y",b', 'rest of it']);
    expect(splitField('a="open rest')).toEqual(['a="open rest', '']);
  });

  it('is found behind options, and not inside them', () => {
    const [found] = findEnvelopes(`command="${fixture('rsa.pub').trim()}" ${fixture('ed25519.pub')}`);
    expect(found.envelope.body).toEqual(body);
    expect(found.prefix).toMatch(/^command=".*"$/);
  });
});

it.each(['\n', '\r', '\0'])('no writer lets %j into a line', (character) => {
  const value = `a${character}b`;
  const ppk = parsePpk(envelopesIn(fixture('ed25519.ppk'))[0].text);
  const writes = [
    () => formatKeyLine({ type: 't', body, comment: value }),
    () => formatKeyLine({ type: value, body }),
    () => formatRfc4716({ body, comment: value }),
    () => formatPem({ label: 'A', body, headers: [{ name: 'a', value }] }),
    () => formatPem({ label: value, body }),
    () => formatPpk({ ...ppk, comment: value }),
  ];
  expect(writes.map(codeOf)).toEqual(writes.map(() => 'malformed'));
});

it.each(['utf8', 'utf16le'])('finds the same keys in %s chunks as in the whole', (encoding) => {
  const bytes = Buffer.from(`${fixture('ed25519.pub').trim()} é😀\r\n${fixture('rsa.rfc4716')}`.repeat(2000), encoding);
  const chunks = Array.from({ length: Math.ceil(bytes.length / 101) }, (_, index) =>
    bytes.subarray(index * 101, (index + 1) * 101),
  );
  const places = (input) => [...findEnvelopes(input)].map(({ line, envelope }) => `${line} ${envelope.comment}`);
  expect(places(chunks)).toHaveLength(4000);
  expect(places(chunks)).toEqual(places(bytes));
});
