import { inspect } from 'node:util';
import { requestCodec as withPrivateKeys } from '@sshwire/agent';
import { requestCodec } from '@sshwire/agent/messages';
import { issueCertificate } from '@sshwire/certs';
import { generatePrivateKey, parsePrivateKey, privateKeyCodec } from '@sshwire/private-keys';
import { binary, decode, encode, explain } from '@sshwire/wire';
import { concatBytes, encodeText } from '@sshwire/wire/bytes';
import { expect, it } from 'vitest';
import { codeOf } from '#test/errors';
import { fixture, KEY_NAMES } from '#test/fixtures';

const strings = (...fields) =>
  concatBytes(...fields.map((field) => encode(binary, typeof field === 'string' ? encodeText(field) : field)));
const pointOf = (name) => parsePrivateKey(fixture(name)).publicKey.point;
const securityKey = (...fields) =>
  decode(privateKeyCodec, concatBytes(strings(...fields, 'ssh:'), Uint8Array.of(1), strings('handle', '')));

const KEYS = [
  ...[...KEY_NAMES, 'ed448.ppk'].map((name) => parsePrivateKey(fixture(name))),
  await generatePrivateKey('mldsa44-ed25519'),
  securityKey('sk-ssh-ed25519@openssh.com', pointOf('ed25519')),
  securityKey('sk-ecdsa-sha2-nistp256@openssh.com', 'nistp256', pointOf('p256')),
];
const adding = (key) => ({
  type: 'add-constrained',
  key,
  comment: 'mine',
  constraints: [{ type: 'lifetime', seconds: 9 }],
});

it.each(KEYS)('finds the end of a $type key, plain and certified', async (plain) => {
  const request = { publicKey: plain.publicKey, role: 'user', keyId: 'id', principals: ['al'], validBefore: 'forever' };
  const certificate = await issueCertificate(parsePrivateKey(fixture('ca')), request);
  for (const key of [plain, plain.with({ certificate })]) {
    const bytes = encode(withPrivateKeys, adding(key));
    const read = decode(requestCodec, bytes);
    expect({ ...read, key: read.key }).toEqual(adding(encode(privateKeyCodec, key)));
    expect(encode(requestCodec, read)).toEqual(bytes);
  }
});

it("keeps the key's bytes out of logs, JSON and explain", () => {
  const bytes = encode(withPrivateKeys, adding(KEYS[0]));
  const read = decode(requestCodec, bytes);
  expect(inspect(read) + JSON.stringify(read)).not.toContain('key');
  const field = explain(requestCodec, bytes).children.find(({ path }) => path === 'key');
  expect([field.secret, field.value]).toEqual([true, undefined]);
});

it('writes only bytes that are exactly one key', () => {
  const key = encode(privateKeyCodec, KEYS[0]);
  const wrong = [key.subarray(0, -1), concatBytes(key, strings('comment')), KEYS[0]];
  expect(wrong.map((each) => codeOf(() => encode(requestCodec, adding(each))))).toEqual([
    'truncated',
    'trailing-data',
    'malformed',
  ]);
});
