import { formatPem, parsePem, readEnvelope } from '@sshwire/text';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { bodyOf } from '#test/bytes';
import { errorOf } from '#test/errors';
import { fixture, fixtureBytes } from '#test/fixtures';

const pem = fixture('rsa.spki');

it.each(['rsa.spki', 'rsa.pem.locked', 'x509.pem', 'p256.pkcs8'])("writes OpenSSL's %s back as it was", (name) => {
  expect(formatPem(parsePem(fixtureBytes(name)))).toBe(fixture(name));
});

it('is the inverse of formatPem', () => {
  const header = fc.record({ name: fc.constantFrom('Comment', 'x-a'), value: fc.stringMatching(/^(?:[ -[]*[!-[])?$/) });
  fc.assert(
    fc.property(fc.array(header), fc.uint8Array(), fc.integer({ min: 1, max: 80 }), (headers, body, width) => {
      const block = { label: 'ANY THING', headers: headers.map((each) => ({ ...each })), body };
      expect(parsePem(formatPem(block, width))).toEqual({ format: 'pem', ...block });
    }),
  );
});

it.each([pem.trimEnd(), pem.replaceAll('\n', '\r\n'), pem.replaceAll('\n', ' \t\n'), `${pem}\n\n`])(
  'lets a line end in blanks or a line break (%#)',
  (text) => expect(toArray(parsePem(text).body)).toEqual(toArray(bodyOf(pem))),
);

const toArray = (bytes) => [...bytes];

it.each([
  ['text above', `key:\n${pem}`, 'malformed'],
  ['text below', `${pem}thanks\n`, 'malformed'],
  ['two blocks', pem + pem, 'malformed'],
  ['a byte-order mark', `\ufeff${pem}`, 'malformed'],
  ['indentation', pem.replace(/\n(?=M)/, '\n  '), 'malformed'],
  ['a blank line', pem.replace('\n-----END', '\n\n-----END'), 'malformed'],
  ['escaped line breaks', pem.replaceAll('\n', '\\n'), 'malformed'],
  ['another label at the end', pem.replace('END PUBLIC', 'END PRIVATE'), 'malformed'],
  ['headers with no blank line', fixture('rsa.pem.locked').replace('\n\n', '\n'), 'malformed'],
  ['no end', pem.slice(0, 200), 'truncated'],
])('refuses %s, and says that it repairs nothing', (_, text, code) => {
  expect(errorOf(() => parsePem(text))).toMatchObject({
    code,
    message: expect.stringMatching(/repairs nothing.*readEnvelope/),
  });
});

it('readEnvelope takes anything that SSH uses, unless told what to expect', () => {
  expect(['rsa', 'rsa.pub', 'rsa.sig'].map((name) => readEnvelope(fixture(name)).holds)).toEqual([
    'private-key',
    'public-key',
    'signature',
  ]);
  expect(errorOf(() => readEnvelope(fixture('x509.pem'))).message).toContain('not something that SSH uses');
});
