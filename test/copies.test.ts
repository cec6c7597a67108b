// The sources and the build are two copies of each package.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { AgentServer, MemoryAgent, requestCodec, responseCodec } from '@sshwire/agent';
import { formatPrivateKey, PrivateKey, parsePrivateKey, privateKeyCodec, toPrivateJwk } from '@sshwire/private-keys';
import { binary, decode, encode, explain, SshwireError, sshText, struct, uint32 } from '@sshwire/wire';
import { concatBytes, toHex } from '@sshwire/wire/bytes';
import { expect, it } from 'vitest';
import { errorOf } from '#test/errors';
import { fixture } from '#test/fixtures';
import { scratchPath } from '#test/scratch';
import { repository } from '#test/tools';

const built = (name, entry = 'index') =>
  createRequire(import.meta.url)(join(repository, 'packages', name, `dist/${entry}.cjs`));
const other = { wire: built('wire'), keys: built('private-keys'), agent: built('agent') };

it("knows another copy's errors, and nothing that only looks like one", () => {
  expect(other.wire.SshwireError).not.toBe(SshwireError);
  expect(new other.wire.SshwireError('malformed', 'no') instanceof SshwireError).toBe(true);
  expect(new SshwireError('malformed', 'no') instanceof other.wire.SshwireError).toBe(true);
  const lookalike = Object.assign(new Error('no'), { name: 'SshwireError', code: 'malformed' });
  expect([lookalike, null, 'text'].map((value) => value instanceof SshwireError)).toEqual([false, false, false]);
});

it("keeps a program's subclass apart from its parent", () => {
  class Mine extends SshwireError {}
  expect(new SshwireError('malformed', 'no') instanceof Mine).toBe(false);
  expect([Mine, SshwireError].map((type) => new Mine('malformed', 'no') instanceof type)).toEqual([true, true]);
});

it("gives a field's path to the error of another copy's codec", () => {
  const layout = struct({ name: other.wire.utf8 });
  expect(errorOf(() => decode(layout, Uint8Array.of(0, 0, 0, 1, 0xff))).path).toBe('name');
});

it("withholds a secret from another copy's explain", () => {
  const bytes = encode(privateKeyCodec, parsePrivateKey(fixture('ed25519')));
  for (const field of [other.wire.explain(privateKeyCodec, bytes), explain(other.keys.privateKeyCodec, bytes)]) {
    const secret = field.children.find(({ path }) => path === 'secret');
    expect([secret.secret, secret.value, secret.children]).toEqual([true, undefined, []]);
  }
});

it("writes, holds and destroys another copy's private key", async () => {
  const key = other.keys.parsePrivateKey(fixture('rsa'));
  expect(key instanceof PrivateKey).toBe(true);
  expect(toPrivateJwk(parsePrivateKey(await formatPrivateKey(key)))).toEqual(other.keys.toPrivateJwk(key));
  const [agent, connection] = [new MemoryAgent(), { bindings: [] }];
  await agent.add({ key, comment: 'theirs', constraints: [] }, connection);
  expect(await agent.list(connection)).toMatchObject([{ comment: 'theirs' }]);
  key.destroy();
  await expect(formatPrivateKey(key)).rejects.toMatchObject({ code: 'closed' });
});

it('shows no secret when a key is logged, copied or turned into JSON', () => {
  const key = parsePrivateKey(fixture('ed25519'));
  const seed = Buffer.from(toPrivateJwk(key).d, 'base64url');
  const show = (value) => inspect(value, { showHidden: true, getters: true, depth: 9, maxArrayLength: null });
  const shown = [show(key), show({ ...key }), show(structuredClone(key)), JSON.stringify(key)]
    .join()
    .replace(/\s/g, '');
  expect(shown).toContain([...key.publicKey.point].join());
  for (const form of [[...seed].join(), toHex(seed), JSON.stringify(new Uint8Array(seed))])
    expect(shown).not.toContain(form);
  expect(errorOf(() => toPrivateJwk({ ...key })).code).toBe('invalid-argument');
});

it("names a key that another copy listed by the agent's own bytes", () => {
  const { exponent, modulus } = parsePrivateKey(fixture('rsa')).publicKey;
  const padded = (number) => encode(binary, concatBytes(new Uint8Array(2), number));
  const blob = encode(binary, concatBytes(encode(sshText, 'ssh-rsa'), padded(exponent), padded(modulus)));
  const listing = concatBytes(Uint8Array.of(12), encode(uint32, 1), blob, encode(sshText, ''));
  const [{ key }] = decode(responseCodec, listing).identities;
  for (const codec of [requestCodec, other.agent.requestCodec])
    expect(encode(codec, { type: 'remove', key }).subarray(1)).toEqual(blob);
});

it("listens for another copy's server", async () => {
  const listener = await built('agent', 'node').listen(new AgentServer(new MemoryAgent()), scratchPath('socket'));
  const client = await built('agent', 'node').connect(listener.path);
  expect(await client.list()).toEqual([]);
  client.close();
  await listener.close();
});
