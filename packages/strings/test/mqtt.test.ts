import { isMqttString, mqttString, validateMqttString } from '@sshwire/strings';
import { byte, decode, encode, encodedLength, Reader, struct } from '@sshwire/wire';
import fc from 'fast-check';
import mqtt from 'mqtt-packet';
import { expect, it } from 'vitest';
import { bytesOf, hex } from '#test/bytes';
import { codeOf, errorOf } from '#test/errors';

const [strict, lenient] = [mqttString(), mqttString({ allowDiscouraged: true })];
const wrapped = (bytes) => bytesOf([bytes.length >> 8, bytes.length & 255], bytes);

it.each([
  ['A\u{2a6d4}', '000541f0aa9b94'],
  ['', '0000'],
  ['\ufeffa', '0004efbbbf61'],
])('reads and writes %j', (text, bytes) => {
  expect([encode(strict, text), decode(strict, hex(bytes))]).toEqual([hex(bytes), text]);
});

it('counts bytes, not characters', () => {
  expect(encodedLength(strict, '€'.repeat(21_845))).toBe(65_537);
  expect(codeOf(() => encode(strict, `${'€'.repeat(21_845)}a`))).toBe('limit-exceeded');
  expect(['😀'.repeat(16_383), '😀'.repeat(16_384), 'é'.repeat(32_768)].map((text) => isMqttString(text))).toEqual([
    true,
    false,
    false,
  ]);
});

it.each([
  ['6100', 'U+0000 at index 1'],
  ['c3a9ff', '0xff at byte 2'],
  ['eda080', '0xed at byte 0'],
  ['c080', '0xc0 at byte 0'],
])('never reads %s', (bytes, place) => {
  expect(errorOf(() => decode(lenient, wrapped(hex(bytes))))).toMatchObject({
    code: 'malformed',
    message: expect.stringContaining(place),
  });
});

it.each([
  ['a\0', 'U+0000 at index 1'],
  ['ab\ud800', 'U+D800 at index 2'],
  ['\udce9', 'U+DCE9 at index 0'],
])('never writes %j', (text, place) => {
  expect(errorOf(() => encode(lenient, text))).toMatchObject({
    code: 'malformed',
    message: expect.stringContaining(place),
  });
  expect(codeOf(() => validateMqttString(text))).toBe('malformed');
});

it.each([0x01, 0x09, 0x1f, 0x7f, 0x9f, 0xfdd0, 0xfdef, 0xfffe, 0x1ffff, 0x10ffff])(
  'takes code point %d only when allowed',
  (point) => {
    const text = String.fromCodePoint(point);
    expect([codeOf(() => encode(strict, text)), codeOf(() => decode(strict, wrapped(bytesOf(text))))]).toEqual([
      'malformed',
      'malformed',
    ]);
    expect(decode(lenient, encode(lenient, text))).toBe(text);
  },
);

it('agrees with mqtt-packet both ways', () => {
  const publish = struct({ header: byte, length: byte, topic: lenient });
  fc.assert(
    fc.property(
      fc.string({ unit: 'binary', maxLength: 30 }).map((text) => text.replaceAll('\0', '')),
      (topic) => {
        expect(publish.read(new Reader(mqtt.generate({ cmd: 'publish', topic, payload: 'x' }))).topic).toBe(topic);
        const parsed = [];
        const parser = mqtt.parser().on('packet', (packet) => parsed.push(packet.topic));
        parser.parse(Buffer.from(encode(publish, { header: 0x30, length: encodedLength(lenient, topic), topic })));
        expect(parsed).toEqual([topic]);
      },
    ),
  );
});
