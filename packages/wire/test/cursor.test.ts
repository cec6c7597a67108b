import {
  binary,
  byte,
  counted,
  cstring,
  encodeInto,
  explain,
  mpint,
  prefixed,
  Reader,
  repeated,
  rest,
  SshwireError,
  struct,
  uint16,
  uint32,
  uint64,
  utf8,
  variant,
  Writer,
} from '@sshwire/wire';
import { printable, secret } from '@sshwire/wire/support';
import { describe, expect, it } from 'vitest';
import { hex } from '#test/bytes';
import { codeOf } from '#test/errors';

describe('Reader', () => {
  it('lets the offset be read and set, within the data', () => {
    const reader = new Reader(hex('0102'));
    reader.offset = 1;
    expect([reader.readByte(), reader.offset, reader.remaining]).toEqual([2, 2, 0]);
    expect(codeOf(() => Object.assign(reader, { offset: 3 }))).toBe('malformed');
  });

  it('reads nothing at the very end', () => {
    const reader = new Reader(hex('00000000'));
    expect([binary.read(reader), reader.readBytes(0), rest.read(reader)]).toEqual([hex(''), hex(''), hex('')]);
  });

  it.each([
    [uint64, '01020304050607'],
    [cstring, '6162'],
    [binary, '0000000261'],
    [utf8, '00000001ff'],
    [mpint, '0000000100'],
    [prefixed(byte), '000000020102'],
    [struct({ a: byte, b: uint32 }), '0102'],
    [repeated(uint16), '010203'],
    [counted(byte), '0000000201'],
    [variant(byte, { 1: struct({}) }), '02'],
  ])('%#: stays where it was after a failed read', (codec, bytes) => {
    const reader = new Reader(hex(`ff${bytes}`));
    reader.readByte();
    expect(() => codec.read(reader)).toThrow(SshwireError);
    expect([reader.offset, reader.remaining]).toEqual([1, bytes.length / 2]);
  });

  it('does not let a nested field move out of its parent', () => {
    const escaping = { read: (reader) => Object.assign(reader, { offset: 0 }), write() {} };
    expect(codeOf(() => prefixed(escaping).read(new Reader(hex('00000000'))))).toBe('malformed');
  });
});

describe('Writer', () => {
  it('overwrites at a set offset, and grows', () => {
    const writer = new Writer();
    writer.writeUint16(0);
    writer.writeBytes(new Uint8Array(5000).fill(7));
    writer.offset = 1;
    writer.writeByte(9);
    expect([writer.offset, writer.length]).toEqual([2, 5002]);
    expect(writer.toBytes()).toEqual(hex(`0009${'07'.repeat(5000)}`));
  });
});

describe('encodeInto', () => {
  it('returns the length, and leaves a target that is too small untouched', () => {
    const target = hex('eeeeeeeeee');
    expect(codeOf(() => encodeInto(utf8, 'ab', target))).toBe('limit-exceeded');
    expect(target).toEqual(hex('eeeeeeeeee'));
    expect(encodeInto(uint16, 258, target)).toBe(2);
    expect(target).toEqual(hex('0102eeeeee'));
  });
});

describe('explain', () => {
  it('gives each field its path, offset, length and value', () => {
    const tree = explain(struct({ id: byte, names: prefixed(repeated(utf8)) }), hex('07 00000005 0000000161'));
    expect(tree.children).toMatchObject([
      { path: 'id', offset: 0, length: 1, value: 7 },
      { path: 'names', offset: 1, length: 9, children: [{ path: 'names[0]', offset: 5, length: 5, value: 'a' }] },
    ]);
  });

  it('withholds a secret, also from the fields around it', () => {
    const tree = explain(struct({ id: byte, key: secret(struct({ pin: utf8 })) }), hex('07 00000004 31323334'));
    expect(JSON.stringify(tree)).not.toContain('1234');
    expect(tree.children[1]).toEqual({ path: 'key', offset: 1, length: 8, secret: true, children: [] });
  });
});

describe('printable', () => {
  it('spells out controls, direction marks and stray bytes, and nothing else', () => {
    expect(printable('é😀\x1b[2J\n\u009b\u202e\udce9')).toBe('é😀\\033[2J\\012\\u009b\\u202e\\351');
  });

  it('is applied to every error message', () => {
    expect(new SshwireError('malformed', 'a\x1bb').message).toBe('a\\033b');
  });
});
