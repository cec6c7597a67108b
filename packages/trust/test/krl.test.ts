import { fingerprint } from '@sshwire/keys';
import { createKrl, formatKrl, isRevoked, parseKrl, parseRevokedKeys, sshdObjectionTo } from '@sshwire/trust';
import { expect, it } from 'vitest';
import { base64, bytesOf, str, u32, u64 } from '#test/bytes';
import { codeOf } from '#test/errors';
import { isPortable } from '#test/fixtures';
import { issue, lineOf, publicKeyOf } from '#test/issuing';

const header = bytesOf('SSHKRL\n\0', u32(1), u64(1), u64(0), u64(0), str(), str());
const forAnyCa = (subtype, ...body) => bytesOf(header, [1], str(str(), str(), [subtype], str(...body)));
const certificate = await issue({ serial: 5n });
const revokedSerials = (krl, serials) => serials.filter((serial) => isRevoked(krl, { ...certificate, serial }));

it('keeps a range of every serial as a range, and never matches serial 0', () => {
  const krl = createKrl({ certificates: [{ authority: 'any', serials: [[1n, 2n ** 64n - 1n], 7n] }] });
  expect(formatKrl(krl).length).toBeLessThan(100);
  expect(revokedSerials(krl, [0n, 1n, 2n ** 64n - 1n])).toEqual([1n, 2n ** 64n - 1n]);
});

it('counts a bitmap from its least significant bit', () => {
  const bytes = forAnyCa(0x22, u64(100), str([0x01, 0x02]));
  expect(revokedSerials(parseKrl(bytes), [99n, 100n, 101n, 107n, 108n, 109n, 116n])).toEqual([101n, 108n]);
  expect(formatKrl(parseKrl(bytes))).toEqual(bytes);
});

it('reads a section far above the usual limit on lengths', () => {
  const serials = BigUint64Array.from({ length: 300_000 }, (_, index) => BigInt(index * 2 + 1));
  const krl = parseKrl(forAnyCa(0x20, Buffer.from(serials.buffer).swap64()));
  expect(revokedSerials(krl, [4n, 5n, 599_999n, 600_001n])).toEqual([5n, 599_999n]);
});

it('passes over a signature and an optional extension, and writes only the latter', () => {
  const extension = bytesOf([255], str(str('x@example.com'), [0], str()));
  expect(formatKrl(parseKrl(bytesOf(header, extension, [4], str('key'), str('signature'))))).toEqual(
    bytesOf(header, extension),
  );
});

it('adds to an earlier list, and counts its version up', () => {
  const krl = createKrl({ base: createKrl({ keys: [certificate] }), fingerprints: [fingerprint(publicKeyOf('rsa'))] });
  expect([
    krl.version,
    ...[certificate, certificate.publicKey, publicKeyOf('rsa')].map((key) => isRevoked(krl, key)),
  ]).toEqual([2n, true, false, true]);
});

it('reads a plain list of revoked keys, but not one with a bad line', () => {
  expect(isRevoked(parseRevokedKeys(`# lost\n${lineOf('ca')}\n`), certificate)).toBe(true);
  expect(isRevoked(parseRevokedKeys(''), certificate)).toBe(false);
  expect(codeOf(() => parseRevokedKeys(lineOf('ca').slice(0, 41)))).toBe('truncated');
});

it.each([
  ['serial 0 in a list', forAnyCa(0x20, u64(0)), 'malformed'],
  ['serial 0 in a bitmap', forAnyCa(0x22, u64(0), str([1])), 'malformed'],
  ['a range that runs down', forAnyCa(0x21, u64(2), u64(1)), 'malformed'],
  ['a bitmap past the last serial', forAnyCa(0x22, u64(2n ** 64n - 1n), str([2])), 'malformed'],
  ['half a serial', forAnyCa(0x20, u32(1)), 'truncated'],
  ['leftover bytes', forAnyCa(0x21, u64(1), u64(2), [0]), 'trailing-data'],
  ['an unknown subsection', forAnyCa(0x24), 'malformed'],
  ['an unknown section', bytesOf(header, [6], str()), 'malformed'],
  ['a short digest', bytesOf(header, [5], str(str(new Uint8Array(20)))), 'truncated'],
  ['a critical extension', forAnyCa(0x39, str('x'), [1], str()), 'unsupported'],
  ['a key file', bytesOf(lineOf('ca')), 'wrong-kind'],
])('refuses the whole list for %s', (_, bytes, code) => {
  expect(codeOf(() => parseKrl(bytes))).toBe(code);
});

it.each([
  [{ serials: [1n] }, 'invalid-argument'],
  [{ certificates: [{ serials: [1n] }] }, 'invalid-argument'],
  [{ certificates: [{ authority: 'any', serials: [0n] }] }, 'malformed'],
  [{ fingerprints: ['MD5:00'] }, 'malformed'],
])('%#: does not make a list that would revoke less than was asked', (revocations, code) => {
  expect(codeOf(() => createKrl(revocations))).toBe(code);
});

it('a list with a key of an unknown type opens, but gives no verdict', () => {
  const blob = bytesOf(str('ssh-ed25518'), str(new Uint8Array(32)));
  const bytes = bytesOf(header, [1], str(str(blob), str(), [0x20], str(u64(5))));
  expect(sshdObjectionTo(parseKrl(bytes))).toContain('lock everyone out');
  expect(
    [
      () => isRevoked(parseKrl(bytes), certificate),
      () => parseRevokedKeys(bytes),
      () => parseRevokedKeys(`ssh-ed25518 ${base64(blob)}`),
    ].map(codeOf),
  ).toEqual(Array(3).fill('unsupported'));
});

it.skipIf(isPortable)('a list with a DSA CA still decides, with a warning', async () => {
  const issued = await issue({ serial: 5n }, 'dsa');
  const krl = parseRevokedKeys(formatKrl(createKrl({ keys: [issued] })));
  expect([isRevoked(krl, issued), isRevoked(krl, certificate)]).toEqual([true, false]);
  expect(sshdObjectionTo(krl)).toContain('ssh-dss');
});

it('a plain list also revokes a key that a lone CR hides in a comment', () => {
  const krl = parseRevokedKeys(`${lineOf('rsa')} note\r${lineOf('p256')}\r`);
  expect(['rsa', 'p256', 'p384'].map((name) => isRevoked(krl, publicKeyOf(name)))).toEqual([true, true, false]);
  expect(codeOf(() => parseRevokedKeys(`${lineOf('rsa')} note\rno-pty ${lineOf('p256')}\r`))).toBe('malformed');
});
