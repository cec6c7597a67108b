import { decode, encode, rest, struct } from '@sshwire/wire';
import { bitString, integer, objectIdentifier, octetString, optional, sequence, smallInteger } from '@sshwire/wire/der';
import { expect, it } from 'vitest';
import { hex } from '#test/bytes';
import { codeOf } from '#test/errors';

const withOption = sequence(struct({ count: optional(smallInteger), data: octetString(rest) }));

it.each([
  [objectIdentifier, '2.999.3', '0603883703'], // X.690 §8.19.5
  [objectIdentifier, '1.2.840.113549.1.1.1', '06092a864886f70d010101'],
  [smallInteger, 0, '020100'],
  [smallInteger, 128, '02020080'],
  [integer, hex('ff'), '020200ff'],
  [bitString(rest), hex('ab'), '030200ab'],
  [octetString(rest), new Uint8Array(201), `0481c9${'00'.repeat(201)}`], // X.690 §8.1.3.5
  [withOption, { count: undefined, data: hex('') }, '30020400'],
  [withOption, { count: 1, data: hex('') }, '30050201010400'],
])('%#: reads and writes DER', (codec, value, bytes) => {
  expect(encode(codec, value)).toEqual(hex(bytes));
  expect(decode(codec, hex(bytes))).toEqual(value);
});

it.each([
  ['another tag', sequence(rest), '3100', 'malformed'],
  ['an indefinite length', sequence(rest), '30800000', 'malformed'],
  ['a huge length', sequence(rest), '3084ffffffff', 'limit-exceeded'],
  ['unused bits', bitString(rest), '03020180', 'malformed'],
  ['an unfinished identifier', objectIdentifier, '06022a86', 'malformed'],
  ['a count too large for a number', smallInteger, '02080100000000000000', 'limit-exceeded'],
])('refuses %s', (_, codec, bytes, code) => {
  expect(codeOf(() => decode(codec, hex(bytes)))).toBe(code);
});
