import { someIpString } from '@sshwire/strings';
import { byte, decode, encode, encodedLength, encodeInto, explain, struct } from '@sshwire/wire';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { hex } from '#test/bytes';
import { codeOf } from '#test/errors';

const codecOf = (encoding, options) => someIpString({ encoding, ...options });

it.each([
  ['utf-8', {}, 'Hello!', 'efbbbf48656c6c6f2100'],
  ['utf-16be', {}, '语言处理', 'feff8bed8a00590474060000'],
  ['utf-16le', {}, '语言处理', 'fffeed8b008a045906740000'],
  ['utf-8', { lengthField: 16 }, 'hi', '0006 efbbbf 6869 00'],
  ['utf-16be', { lengthField: 8 }, 'hi', '08 feff 00680069 0000'],
  ['utf-16le', { lengthField: 32 }, 'hi', '00000008 fffe 68006900 0000'],
  ['utf-8', { size: 8 }, 'hi', 'efbbbf 6869 000000'],
  ['utf-8', { size: 7, lengthField: 8 }, 'hi', '07 efbbbf 6869 0000'],
  ['utf-16be', {}, '\u0100\u0001', 'feff 0100 0001 0000'],
  ['utf-8', {}, '\ufeff', 'efbbbf efbbbf 00'],
])('%s %j writes and reads %j', (encoding, options, text, bytes) => {
  expect([encode(codecOf(encoding, options), text), decode(codecOf(encoding, options), hex(bytes))]).toEqual([
    hex(bytes),
    text,
  ]);
});

it.each([
  ['an odd UTF-16 length', 'utf-16be', { lengthField: 8 }, '07 feff 0068 0000 ff'],
  ['a string shorter than its fixed size', 'utf-8', { lengthField: 8, size: 20 }, '05 efbbbf 68 00'],
  ['whichever encoding the mark names', 'utf-8', { detectEncoding: true }, 'fffe 6800 0000'],
])('reads %s', (_, encoding, options, bytes) => {
  expect(decode(codecOf(encoding, options), hex(bytes))).toBe('h');
});

it.each([
  ['no mark', 'utf-8', {}, '6800'],
  ['another mark', 'utf-16be', {}, 'fffe 6800 0000'],
  ['no terminator', 'utf-8', {}, 'efbbbf 68'],
  ['a terminator across two units', 'utf-16be', {}, 'feff 0100 0001'],
  ['a terminator past the size', 'utf-8', { size: 4 }, 'efbbbf 68 00'],
  ['a terminator in the dropped byte', 'utf-16be', { lengthField: 8 }, '05 feff 0100 00'],
  ['more than the size', 'utf-8', { size: 4, lengthField: 8 }, '05 efbbbf 0000'],
  ['ill-formed UTF-8', 'utf-8', {}, 'efbbbf ff 00'],
  ['a lone surrogate', 'utf-16le', {}, 'fffe 00d8 0000'],
])('refuses %s', (_, encoding, options, bytes) => {
  expect(codeOf(() => decode(codecOf(encoding, options), hex(bytes)))).toBe('malformed');
});

it('refuses to write a NUL, half a pair, or more than fits', () => {
  expect(['a\0', '\ud800'].map((text) => codeOf(() => encode(codecOf('utf-16be'), text)))).toEqual([
    'malformed',
    'malformed',
  ]);
  expect(codeOf(() => encode(codecOf('utf-16be', { size: 9 }), 'hi'))).toBe('malformed');
  expect(encodedLength(codecOf('utf-8', { lengthField: 8 }), 'a'.repeat(251))).toBe(256);
  const overflows = [
    () => encode(codecOf('utf-8', { lengthField: 8 }), 'a'.repeat(252)),
    () => encode(codecOf('utf-8', { size: 4 }), 'a'),
    () => encodeInto(codecOf('utf-8'), 'a', new Uint8Array(4)),
  ];
  expect(overflows.map(codeOf)).toEqual(Array(3).fill('limit-exceeded'));
});

it.each([{ encoding: 'latin1' }, { encoding: 'utf-8', lengthField: 24 }, { encoding: 'utf-8', size: -1 }, undefined])(
  'refuses the options %j',
  (options) => {
    expect(codeOf(() => someIpString(options))).toBe('invalid-argument');
  },
);

it('round-trips inside a struct, and leaves the next field alone', () => {
  const options = fc.record({
    encoding: fc.constantFrom('utf-8', 'utf-16be', 'utf-16le'),
    lengthField: fc.constantFrom(undefined, 8, 16, 32),
    size: fc.constantFrom(undefined, 100),
  });
  fc.assert(
    fc.property(options, fc.string({ unit: 'binary', maxLength: 20 }), (chosen, given) => {
      const codec = struct({ text: someIpString(chosen), next: byte });
      const value = { text: given.replaceAll('\0', ''), next: 7 };
      const bytes = encode(codec, value);
      expect(decode(codec, bytes)).toEqual(value);
      expect(explain(codec, bytes).children[0].length).toBe(encodedLength(codec, value) - 1);
    }),
  );
});
