import * as wire from '@sshwire/wire';
import { decodeText, encodeText } from '@sshwire/wire/bytes';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { verdictOf } from '#test/errors';

// Each generated layout carries its values, and their size as RFC 4251 gives it.
const layout = (codec, values, size) => fc.constant({ codec, values, size });
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const text = fc.string({ unit: 'binary' }).map((value) => value.replaceAll('\0', ''));
const signedSize = (value) =>
  value === 0n ? 0 : [...Array(99).keys()].find((n) => n > 0 && BigInt.asIntN(n * 8, value) === value);

const leaves = fc.oneof(
  layout(wire.byte, fc.nat(255), () => 1),
  layout(wire.boolean, fc.boolean(), () => 1),
  layout(wire.uint16, fc.nat(65535), () => 2),
  layout(wire.uint32, fc.nat(2 ** 32 - 1), () => 4),
  layout(wire.uint64, fc.bigInt(0n, 2n ** 64n - 1n), () => 8),
  layout(wire.fixedBytes(3), fc.uint8Array({ minLength: 3, maxLength: 3 }), () => 3),
  layout(wire.binary, fc.uint8Array(), (value) => 4 + value.length),
  layout(wire.prefixed(wire.rest), fc.uint8Array({ maxLength: 1500, size: 'max' }), (value) => 4 + value.length),
  layout(wire.utf8, text, (value) => 4 + Buffer.byteLength(value)),
  layout(wire.sshText, text, (value) => 4 + Buffer.byteLength(value)),
  layout(wire.cstring, text, (value) => 1 + Buffer.byteLength(value)),
  layout(wire.label(['a', 'bc']), fc.constantFrom('a', 'bc'), (value) => 4 + value.length),
  layout(wire.mpint, fc.bigInt(), (value) => 4 + signedSize(value)),
  layout(
    wire.unsignedMpint,
    fc.integer({ min: 1, max: 255 }).map((n) => Uint8Array.of(n, 0)),
    ([n]) => (n < 128 ? 6 : 7),
  ),
  layout(wire.nameList, fc.array(fc.stringMatching(/^[a-z@.-]+$/)), (names) => 4 + names.join(',').length),
);

const listOf = (wrap) => (item) => ({
  codec: wrap(item.codec),
  values: fc.array(item.values, { maxLength: 3 }),
  size: (items) => 4 + sum(items.map(item.size)),
});

const { layouts } = fc.letrec((tie) => ({
  layouts: fc.oneof(
    { maxDepth: 4 },
    leaves,
    tie('layouts').map((inner) => ({
      ...inner,
      codec: wire.prefixed(inner.codec),
      size: (value) => 4 + inner.size(value),
    })),
    tie('layouts').map(listOf(wire.counted)),
    tie('layouts').map(listOf((codec) => wire.prefixed(wire.repeated(codec)))),
    fc.tuple(tie('layouts'), tie('layouts')).map(([a, b]) => ({
      codec: wire.struct({ a: a.codec, b: b.codec }),
      values: fc.tuple(a.values, b.values).map(([first, second]) => ({ a: first, b: second })),
      size: (value) => a.size(value.a) + b.size(value.b),
    })),
    fc.tuple(tie('layouts'), tie('layouts')).map((cases) => ({
      codec: wire.variant(wire.byte, { ...cases.map(({ codec }) => wire.struct({ body: codec })) }),
      values: fc.nat(1).chain((type) => cases[type].values.map((body) => ({ type, body }))),
      size: ({ type, body }) => 1 + cases[type].size(body),
    })),
  ),
}));

const samples = layouts.chain((generated) => generated.values.map((value) => ({ ...generated, value })));

it('measures, writes, reads and explains any layout alike', () => {
  fc.assert(
    fc.property(samples, ({ codec, value, size }) => {
      const bytes = wire.encode(codec, value);
      const target = new Uint8Array(bytes.length);
      const lengths = [
        wire.encodedLength(codec, value),
        wire.encodeInto(codec, value, target),
        wire.explain(codec, bytes).length,
      ];
      expect([bytes.length, ...lengths]).toEqual(Array(4).fill(size(value)));
      expect(wire.decode(codec, target)).toEqual(value);
    }),
    { numRuns: 1000 },
  );
});

it('finds any layout cut short at any byte', () => {
  fc.assert(
    fc.property(samples, fc.nat(), ({ codec, value }, cut) => {
      const bytes = wire.encode(codec, value);
      expect(verdictOf(() => wire.decode(codec, bytes.subarray(0, cut % bytes.length)))).toBe('truncated');
    }),
  );
});

it('turns any bytes into text and back, and agrees with the platform on what is UTF-8', () => {
  const pieces = fc.array(
    fc.oneof(
      fc.uint8Array({ maxLength: 3 }),
      text.map((value) => Buffer.from(value)),
    ),
  );
  fc.assert(
    fc.property(pieces, (parts) => {
      const bytes = new Uint8Array(Buffer.concat(parts));
      const decoded = decodeText(bytes);
      expect(encodeText(decoded)).toEqual(bytes);
      const kept = (value) => value.toWellFormed().replaceAll('\ufffd', '');
      expect(kept(decoded)).toBe(kept(Buffer.from(bytes).toString()));
    }),
  );
});
