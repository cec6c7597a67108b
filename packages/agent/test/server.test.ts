import { once } from 'node:events';
import { existsSync, linkSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { createConnection } from 'node:net';
import { dirname } from 'node:path';
import { AgentServer, MemoryAgent } from '@sshwire/agent';
import { listen } from '@sshwire/agent/node';
import { isValidSignature } from '@sshwire/keys';
import { generatePrivateKey } from '@sshwire/private-keys';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { clientOf, serveHere } from '#test/agents';
import { bytesOf, hex, str, u32 } from '#test/bytes';
import { codeOf } from '#test/errors';
import { isPortable } from '#test/fixtures';
import { privateKeyOf, publicKeyOf } from '#test/issuing';
import { scratchFile, scratchPath } from '#test/scratch';

const data = bytesOf('data');
const key = privateKeyOf('ed25519');
const refused = { code: 'agent-refused' };

describe('a handler of your own', () => {
  it('is told which connection asks, and is refused what it lacks', async () => {
    const askers = [];
    const server = await serveHere({
      list: () => [{ key: key.publicKey, comment: 'vault' }],
      sign: (request, connection) => askers.push([connection.id, connection.bindings.length]) && key.sign(request.data),
      add: () => {},
      extensions: { 'echo@example.com': (payload) => payload },
    });
    const [first, second] = [await clientOf(server), await clientOf(server)];
    await second.bindSession({
      hostKey: key.publicKey,
      sessionId: data,
      signature: await key.sign(data),
      isForwarding: true,
    });
    for (const client of [first, second]) await client.sign(key.publicKey, data);
    expect(askers).toEqual([
      [1, 0],
      [2, 1],
    ]);
    await expect(first.removeAll()).rejects.toMatchObject(refused);
    await expect(first.add(key, { constraints: [{ type: 'lifetime', seconds: 5 }] })).rejects.toMatchObject(refused);
    expect(await first.queryExtensions()).toEqual(['session-bind@openssh.com', 'echo@example.com']);
    expect(await first.request({ type: 'extension', name: 'echo@example.com', payload: data })).toMatchObject({
      payload: data,
    });
  });
});

it('a handler learns that its client has left, and a faulty onError harms no one', async () => {
  const signals = [];
  const waitForLeaving = (_, { signal }) =>
    signals.push(signal) && once(signal, 'abort').then(() => Promise.reject(new Error('gone')));
  const server = new AgentServer({ list: () => [], sign: waitForLeaving }, { onError: (error) => error.cause.message });
  const listener = await listen(server, scratchPath());
  onTestFinished(() => listener.close());
  const client = await clientOf({ socket: listener.path });
  const call = client.sign(key.publicKey, data).catch(({ code }) => code);
  await vi.waitUntil(() => signals.length > 0);
  expect(signals[0].aborted).toBe(false);
  client.close();
  await vi.waitUntil(() => signals[0].aborted);
  expect([await call, await (await clientOf({ socket: listener.path })).list()]).toEqual(['closed', []]);
});

describe('MemoryAgent', () => {
  it('refuses a constraint in the wrong place', () => {
    const agent = new MemoryAgent();
    expect([() => agent.add({ key, lifetime: 5 }), () => agent.add({ key }, { constraints: [] })].map(codeOf)).toEqual([
      'invalid-argument',
      'invalid-argument',
    ]);
  });

  it('does not extend a lifetime when the clock is set back', () => {
    vi.useFakeTimers({ toFake: ['Date', 'performance'] });
    onTestFinished(() => vi.useRealTimers());
    const agent = new MemoryAgent();
    agent.add({ key, constraints: [{ type: 'lifetime', seconds: 1 }] });
    vi.setSystemTime(Date.now() - 3_600_000);
    vi.advanceTimersByTime(1000);
    expect(agent.list()).toEqual([]);
  });

  it.each([
    [[{ type: 'confirm' }]],
    [[{ type: 'sk-provider', path: 'internal' }]],
    [[{ type: 'associated-certs', certificatesOnly: false, certificates: [] }]],
    [[{ type: 'unknown-extension', name: 'x', details: data, isPrefixed: true }]],
    [[{ type: 'unknown', code: 3, details: data }]],
    [
      [
        { type: 'lifetime', seconds: 5 },
        { type: 'lifetime', seconds: 9 },
      ],
    ],
  ])('%#: accepts no constraint that it does not enforce', async (constraints) => {
    const client = await clientOf(await serveHere());
    await expect(client.add(key, { constraints })).rejects.toMatchObject(refused);
    expect(await client.list()).toEqual([]);
  });

  it('forgets a key at the end of its lifetime, however long, and spares the copy of its caller', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => vi.useRealTimers());
    const agent = new MemoryAgent();
    agent.add({ key, constraints: [{ type: 'lifetime', seconds: 2 ** 31 }] });
    vi.setSystemTime(Date.now() + 2 ** 31 * 1000 - 1);
    expect(agent.list()).toHaveLength(1);
    vi.setSystemTime(Date.now() + 1);
    await expect(agent.sign({ key: key.publicKey, data })).rejects.toMatchObject(refused);
    expect(agent.list()).toEqual([]);
    expect(isValidSignature(key.publicKey, data, await key.sign(data))).toBe(true);
  });

  it.each([
    ['yes', () => true, 'ssh-ed25519'],
    ['no', async () => false, 'agent-refused'],
    ['truthy', () => 'yes', 'agent-refused'],
    ['yes after a lock', (agent) => agent.lock('x') ?? true, 'agent-refused'],
  ])('confirmation: %s', async (_, confirm, outcome) => {
    const agent = new MemoryAgent({ confirm: () => confirm(agent) });
    agent.add({ key, constraints: [{ type: 'confirm' }] });
    expect(
      await agent.sign({ key: key.publicKey, data }).then(
        ({ algorithm }) => algorithm,
        ({ code }) => code,
      ),
    ).toBe(outcome);
  });

  it('replaces a key in place', () => {
    const agent = new MemoryAgent();
    for (const request of [{ key }, { key: privateKeyOf('p256') }, { key, comment: 'again' }]) agent.add(request);
    expect(agent.list().map(({ comment }) => comment)).toEqual(['again', 'p256@example.com']);
  });

  it('while locked, does nothing but unlock and bind', async () => {
    const client = await clientOf(await serveHere());
    await client.add(key);
    for (const early of [client.lock(''), client.unlock('x')]) await expect(early).rejects.toMatchObject(refused);
    await client.lock('secret');
    for (const call of [
      () => client.sign(key.publicKey, data),
      () => client.add(key),
      () => client.removeAll(),
      () => client.lock('again'),
      () => client.unlock('wrong'),
    ]) {
      await expect(call()).rejects.toMatchObject(refused);
    }
    await client.bindSession({
      hostKey: key.publicKey,
      sessionId: data,
      signature: await key.sign(data),
      isForwarding: false,
    });
    await client.unlock('secret');
    expect(await client.list()).toHaveLength(1);
  });

  it('holds ML-DSA keys', async () => {
    const [client, composite] = [await clientOf(await serveHere()), await generatePrivateKey('mldsa44-ed25519')];
    await client.add(composite);
    expect(isValidSignature(composite.publicKey, data, await client.sign(composite.publicKey, data))).toBe(true);
  });
});

describe('clients that misbehave', () => {
  async function repliesTo({ socket }, bytes) {
    return bytesOf(...(await createConnection(socket).end(bytes).toArray()));
  }

  it('an unknown or damaged request gets a failure, and the connection goes on', async () => {
    const requests = [[200], [13, 0], bytesOf([27], str('x')), bytesOf([27], str('session-bind@openssh.com')), [11]];
    expect(await repliesTo(await serveHere(), bytesOf(...requests.map((request) => str(request))))).toEqual(
      bytesOf(str([5]), str([5]), str([5]), str([28]), str([12], u32(0))),
    );
  });

  it('an empty or oversized frame ends the connection', async () => {
    const server = await serveHere();
    for (const length of [0, 2 ** 18 + 1])
      expect(await repliesTo(server, bytesOf(u32(length), str([11])))).toEqual(hex(''));
  });

  // The portable back end would spend a minute on the curve alone.
  it.skipIf(isPortable)(
    '100 clients make 100 valid signatures each, while others stall or leave inside a frame',
    async () => {
      const server = await serveHere();
      await (await clientOf(server)).add(key);
      async function work(client, id) {
        const rude = createConnection(server.socket).on('error', () => {});
        onTestFinished(() => rude.destroy());
        await once(rude, 'connect');
        rude.write(bytesOf(u32(100), [13]), () => id % 2 && rude.destroy());
        const messages = Array.from({ length: 100 }, (_, index) => bytesOf([id, index]));
        const signatures = await Promise.all(messages.map((message) => client.sign(key.publicKey, message)));
        return signatures.filter((signature, index) => isValidSignature(publicKey, messages[index], signature)).length;
      }
      const publicKey = publicKeyOf('ed25519');
      expect(await Promise.all(Array.from({ length: 100 }, async (_, id) => work(await clientOf(server), id)))).toEqual(
        Array(100).fill(100),
      );
    },
  );
});

describe('the socket', () => {
  const server = new AgentServer(new MemoryAgent());

  it('is private, is not replaced while it lives, and is gone after close', async () => {
    const path = scratchPath('agent');
    const listener = await listen(server, path);
    expect([statSync(path).mode & 0o777, readdirSync(dirname(path))]).toEqual([0o600, ['agent']]);
    await expect(listen(server, path)).rejects.toMatchObject({ code: 'unavailable' });
    expect(await (await clientOf({ socket: path })).list()).toEqual([]);
    await listener.close();
    expect(existsSync(path)).toBe(false);
  });

  it('replaces a dead socket, but never a file', async () => {
    const [first, dead, file] = [await listen(server, scratchPath()), scratchPath(), scratchFile('mine')];
    linkSync(first.path, dead);
    await first.close();
    await (await listen(server, dead)).close();
    await expect(listen(server, file)).rejects.toMatchObject({ code: 'unavailable' });
    expect([existsSync(dead), readFileSync(file, 'utf8')]).toEqual([false, 'mine']);
  });
});
