import {
  binary,
  boolean,
  byte,
  counted,
  cstring,
  decode,
  encode,
  fixedBytes,
  label,
  mpint,
  nameList,
  prefixed,
  repeated,
  rest,
  sshText,
  struct,
  transform,
  uint16,
  uint32,
  uint64,
  unsignedMpint,
  utf8,
  variant,
} from '@sshwire/wire';
import { enumerated, owned, ownedBinary, withMagic } from '@sshwire/wire/support';
import { describe, expect, it } from 'vitest';
import { bytesOf, hex, str, toHex } from '#test/bytes';
import { codeOf, errorOf } from '#test/errors';

describe('the examples of RFC 4251 section 5', () => {
  it.each([
    [uint32, 699921578, '29b7f4aa'],
    [utf8, 'testing', '0000000774657374696e67'],
    [mpint, 0n, '00000000'],
    [mpint, 0x9a378f9b2e332a7n, '0000000809a378f9b2e332a7'],
    [mpint, 0x80n, '000000020080'],
    [mpint, -0x1234n, '00000002edcc'],
    [mpint, -0xdeadbeefn, '00000005ff21524111'],
    [nameList, [], '00000000'],
    [nameList, ['zlib'], '000000047a6c6962'],
    [nameList, ['zlib', 'none'], '000000097a6c69622c6e6f6e65'],
  ])('%#: reads and writes both ways', (codec, value, bytes) => {
    expect(toHex(encode(codec, value))).toBe(bytes);
    expect(decode(codec, hex(bytes))).toEqual(value);
  });
});

describe('integers', () => {
  it.each([
    [byte, 256],
    [byte, -1],
    [byte, 1.5],
    [byte, '1'],
    [uint16, 65536],
    [uint32, 2 ** 32],
    [uint32, Number.NaN],
    [uint64, 2n ** 64n],
    [uint64, -1n],
    [uint64, 1],
    [boolean, 1],
    [mpint, 1],
  ])('%#: refuses a value out of range instead of wrapping it', (codec, value) => {
    expect(codeOf(() => encode(codec, value))).toBe('malformed');
  });

  it('reads the largest values', () => {
    expect(decode(uint32, hex('ffffffff'))).toBe(2 ** 32 - 1);
    expect(decode(uint64, hex('ffffffffffffffff'))).toBe(2n ** 64n - 1n);
  });

  it('reads any non-zero boolean as true, and writes 1', () => {
    expect(['00', '01', '7f'].map((bytes) => decode(boolean, hex(bytes)))).toEqual([false, true, true]);
    expect(toHex(encode(boolean, true))).toBe('01');
  });
});

describe('mpint', () => {
  it.each([
    [-1n, 'ff'],
    [-128n, '80'],
    [-129n, 'ff7f'],
    [127n, '7f'],
    [-256n, 'ff00'],
  ])('writes %s as %s', (value, bytes) => {
    expect(encode(mpint, value)).toEqual(str(hex(bytes)));
  });

  it.each(['00', '0001', 'ff80', 'ffff'])('refuses the surplus byte in %s', (bytes) => {
    expect(codeOf(() => decode(mpint, str(hex(bytes))))).toBe('malformed');
  });
});

describe('unsignedMpint', () => {
  it('drops surplus zeros, and adds the sign byte', () => {
    expect(decode(unsignedMpint, str(hex('00000080')))).toEqual(hex('80'));
    expect(encode(unsignedMpint, hex('000080'))).toEqual(str(hex('0080')));
    expect(encode(unsignedMpint, hex('00'))).toEqual(str());
  });

  it('refuses a negative number', () => {
    expect(codeOf(() => decode(unsignedMpint, str(hex('80'))))).toBe('malformed');
  });

  it('applies the size limit before dropping zeros', () => {
    expect(decode(unsignedMpint, str(new Uint8Array(2049)))).toHaveLength(0);
    expect(codeOf(() => decode(unsignedMpint, str(new Uint8Array(2050))))).toBe('limit-exceeded');
    expect(codeOf(() => decode(unsignedMpint, str(new Uint8Array(2049).fill(1))))).toBe('limit-exceeded');
  });
});

describe('text', () => {
  const illFormed = ['ff', 'c0af', 'eda080', 'f4908080', 'e282', '61e9'];

  it.each(illFormed)('utf8 refuses %s', (bytes) => {
    expect(codeOf(() => decode(utf8, str(hex(bytes))))).toBe('malformed');
  });

  it.each(illFormed)('sshText writes %s back unchanged', (bytes) => {
    expect(encode(sshText, decode(sshText, str(hex(bytes))))).toEqual(str(hex(bytes)));
  });

  it('utf8 keeps U+FEFF and U+FFFD, and refuses a lone surrogate', () => {
    expect(decode(utf8, str('\ufeff\ufffd😀'))).toBe('\ufeff\ufffd😀');
    expect(codeOf(() => encode(utf8, '\udce9'))).toBe('malformed');
  });

  it('sshText maps only the stray bytes', () => {
    expect(decode(sshText, str('é😀', [0xe9], 'a'))).toBe('é😀\udce9a');
    expect(codeOf(() => encode(sshText, '\ud800'))).toBe('malformed');
  });

  it('sshText tolerates a NUL only as the last byte', () => {
    expect(decode(sshText, str('root\0'))).toBe('root');
    expect(codeOf(() => decode(sshText, str('root\0x')))).toBe('malformed');
    expect(codeOf(() => encode(sshText, 'root\0'))).toBe('malformed');
  });

  it('cstring ends at its NUL', () => {
    expect(decode(struct({ name: cstring, tail: rest }), hex('6869 00 01'))).toEqual({ name: 'hi', tail: hex('01') });
    expect(codeOf(() => encode(cstring, 'a\0b'))).toBe('malformed');
  });

  it.each([['a', ''], ['', 'a'], ['é'], ['a\0']])('a name-list refuses %j', (...names) => {
    expect(codeOf(() => encode(nameList, names))).toBe('malformed');
    expect(codeOf(() => decode(nameList, str(names.join(','))))).toBe('malformed');
  });

  it.each([[''], ['a,b']])('a name-list cannot be written with %j', (name) => {
    expect(codeOf(() => encode(nameList, [name]))).toBe('malformed');
  });

  it('label takes only its names', () => {
    const codec = label(['none', 'bcrypt']);
    expect(decode(codec, str('bcrypt'))).toBe('bcrypt');
    expect(errorOf(() => decode(codec, str('toString'))).message).toContain('expected none or bcrypt, not "toString"');
    expect(codeOf(() => encode(codec, 'scrypt'))).toBe('malformed');
  });
});

describe('lengths', () => {
  it('refuses a prefix above 1,048,575 without needing the bytes', () => {
    expect(codeOf(() => decode(binary, hex('00100000')))).toBe('limit-exceeded');
    expect(codeOf(() => decode(prefixed(rest), hex('ffffffff')))).toBe('limit-exceeded');
    expect(codeOf(() => decode(counted(byte), hex('ffffffff')))).toBe('limit-exceeded');
    expect(codeOf(() => decode(binary, hex('000fffff')))).toBe('truncated');
  });

  it('lets the caller raise the limit, for nested fields too', () => {
    const bytes = str(str(new Uint8Array(2 ** 20)));
    expect(decode(prefixed(binary), bytes, { maxLength: 2 ** 21 })).toHaveLength(2 ** 20);
  });

  it('keeps a nested field inside its parent, and makes it use all of it', () => {
    expect(codeOf(() => decode(struct({ a: prefixed(uint32), b: rest }), hex('00000002 0102 0304')))).toBe('truncated');
    expect(codeOf(() => decode(prefixed(byte), hex('00000002 0102')))).toBe('trailing-data');
    expect(codeOf(() => decode(byte, hex('0102')))).toBe('trailing-data');
  });

  it('writes narrower prefixes, and refuses what overflows them', () => {
    expect(toHex(encode(prefixed(rest, 16), hex('aa')))).toBe('0001aa');
    expect(codeOf(() => encode(prefixed(rest, 8), new Uint8Array(256)))).toBe('limit-exceeded');
  });

  it('holds fixedBytes to its length', () => {
    expect(codeOf(() => encode(fixedBytes(2), hex('01')))).toBe('malformed');
  });
});

describe('combinators', () => {
  const message = variant(enumerated(byte, { ping: 1, list: 2, spare: 3 }), {
    ping: struct({}),
    list: struct({ items: counted(struct({ name: utf8 })) }),
  });

  it('variant selects fields by its tag', () => {
    const value = { type: 'list', items: [{ name: 'a' }] };
    expect(encode(message, value)).toEqual(hex('02 00000001 0000000161'));
    expect(decode(message, hex('02 00000001 0000000161'))).toEqual(value);
    expect(codeOf(() => decode(message, hex('03')))).toBe('unsupported');
  });

  it('an error names the field and the offset', () => {
    const error = errorOf(() => decode(message, hex('02 00000002 0000000161 0000000561')));
    expect(error).toMatchObject({ code: 'truncated', path: 'items[1].name', offset: 10 });
    expect(error.message).toBe('the data is cut short: 5 bytes needed, 1 left (field items[1].name, offset 10)');
    expect(errorOf(() => encode(message, { type: 'list', items: [{}] })).path).toBe('items[0].name');
  });

  it('repeated runs to the end, within its limit, and never spins on empty items', () => {
    expect(decode(repeated(uint16), hex('0001 0002'))).toEqual([1, 2]);
    expect(codeOf(() => decode(repeated(byte, { maxItems: 1 }), hex('0102')))).toBe('limit-exceeded');
    expect(codeOf(() => decode(repeated(struct({})), hex('01')))).toBe('malformed');
  });

  it('transform maps both ways', () => {
    const date = transform(
      uint32,
      (seconds) => new Date(seconds * 1000),
      (value) => value.getTime() / 1000,
    );
    expect(decode(date, hex('0000003c'))).toEqual(new Date(60_000));
    expect(toHex(encode(date, new Date(60_000)))).toBe('0000003c');
  });

  it('owned copies, even from a Buffer', () => {
    const input = Buffer.from(str([1]));
    const values = [binary, owned(binary), ownedBinary].map((codec) => decode(codec, input));
    input.fill(9);
    expect(values.map((value) => value[0])).toEqual([9, 1, 1]);
  });

  it('withMagic refuses another file', () => {
    expect(decode(withMagic('AB', byte), bytesOf('AB', [1]))).toBe(1);
    expect(codeOf(() => decode(withMagic('AB', byte), bytesOf('AC', [1])))).toBe('wrong-kind');
  });

  it('struct refuses a name that JavaScript would reorder', () => {
    expect(codeOf(() => struct({ b: byte, 1: byte }))).toBe('invalid-argument');
  });
});
