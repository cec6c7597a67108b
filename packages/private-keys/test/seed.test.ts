import { generatePrivateKey } from '@sshwire/private-keys';
import { fromHex, toHex } from '@sshwire/wire/bytes';
import { expect, it } from 'vitest';

const SEED = '9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60';

it('makes the key of RFC 8032 §7.1 from its seed, and leaves the seed alone', async () => {
  const seed = Buffer.from(SEED, 'hex');
  const key = await generatePrivateKey('ed25519', { seed });
  expect(toHex(key.publicKey.point)).toBe('d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a');
  key.destroy();
  expect(toHex(seed)).toBe(SEED);
});

it.each([
  ['ed25519', new Uint8Array(31)],
  ['ed25519', new Uint8Array(64)],
  ['ed25519', SEED.slice(32)],
  ['ed25519', null],
  ['ecdsa', fromHex(SEED)],
  ['rsa', fromHex(SEED)],
])('refuses a seed that %s cannot use (%#)', async (type, seed) => {
  await expect(generatePrivateKey(type, { seed })).rejects.toMatchObject({ code: 'invalid-argument' });
});
