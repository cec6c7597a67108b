import { once } from 'node:events';
import { statSync } from 'node:fs';
import { createConnection } from 'node:net';
import { connect, forwardLocal, forwardRemote, forwardSocks } from '@sshwire/connect';
import { expect, it, onTestFinished, vi } from 'vitest';
import { lineOf } from '#test/issuing';
import { failureOf, join, openDescriptors, serveBytes } from '#test/network';
import { scratchPath } from '#test/scratch';
import { configFor, keyFile } from '#test/ssh-configs';
import { useSshd } from '#test/sshd';
import { describeWith } from '#test/tools';

const host = '127.0.0.1';
const portBytes = (port) => [port >> 8, port & 255];
const socks5 = (port, address = [1, 127, 0, 0, 1]) => join(5, 1, 0, 5, 1, 0, address, portBytes(port));
const SOCKS5_OK = join(5, 0, 5, 0, 0, 1, Buffer.alloc(6));

/** It answers only once it has read all, so half-closing must pass both ways. */
const serveEcho = () =>
  serveBytes(
    (socket) => {
      const chunks = [];
      socket.on('data', (chunk) => chunks.push(chunk)).on('end', () => socket.end(Buffer.concat(chunks)));
    },
    { allowHalfOpen: true },
  );

async function exchange(address, bytes) {
  return Buffer.concat(await createConnection(address).end(bytes).toArray());
}

describeWith(['sshd', 'ssh'], 'forwards through sshd', () => {
  const sshd = useSshd();
  async function enter(lines = [], options = {}) {
    sshd.trust({ keys: lineOf('ed25519') });
    const client = await connect('prod', {
      configFile: configFor(sshd.port, [`IdentityFile ${keyFile('ed25519')}`, ...lines]),
      ...options,
    });
    onTestFinished(() => client.close());
    return client;
  }

  it.each([forwardLocal, forwardRemote])('%o carries data until it is closed', async (forward) => {
    const { port, close } = await forward(await enter(), { host, port: 0 }, { host, port: await serveEcho() });
    const data = Buffer.alloc(5_000_000, 'forward');
    expect((await exchange({ host, port }, data)).equals(data)).toBe(true);
    await close();
    expect((await failureOf(exchange({ host, port }, 'x'))).code).toBe('ECONNREFUSED');
  });

  it('forwardSocks speaks 4, 4a and 5, and reports a failure', async () => {
    const client = await enter();
    const [{ port }, echo] = [await forwardSocks(client, { port: 0 }), await serveEcho()];
    const granted4 = join(0, 90, Buffer.alloc(6));
    for (const [request, reply] of [
      [join(4, 1, portBytes(echo), [127, 0, 0, 1], 'me', 0), granted4],
      [join(4, 1, portBytes(echo), [0, 0, 0, 1], 0, host, 0), granted4],
      [socks5(echo), SOCKS5_OK],
      [socks5(echo, join(3, host.length, host)), SOCKS5_OK],
    ])
      expect(await exchange({ host, port }, join(request, 'early'))).toEqual(join(reply, 'early'));
    const gone = await forwardSocks(client, { port: 0 });
    await gone.close();
    expect((await exchange({ host, port }, socks5(gone.port)))[3]).toBe(1);
    expect(await exchange({ host, port }, 'GET / HTTP/1.0\r\n').catch(() => '')).toHaveLength(0);
  });

  it('those of the config are set up only when asked, and end with the client', async () => {
    const [echo, other] = [await serveEcho(), await serveEcho()];
    const [local, remote] = [scratchPath(), scratchPath()];
    const spare = await enter();
    const free = await Promise.all([1, 2].map(() => forwardSocks(spare, { port: 0 })));
    await Promise.all(free.map(({ close }) => close()));
    const [dynamic, remoteDynamic] = free.map(({ port }) => port);
    const lines = [
      `LocalForward ${local} ${host}:${echo}`,
      `RemoteForward ${remote} ${host}:${echo}`,
      `DynamicForward ${dynamic}`,
      `RemoteForward ${remoteDynamic}`,
      `PermitRemoteOpen ${host}:${echo}`,
      'ExitOnForwardFailure yes',
    ];
    await enter(lines);
    expect((await failureOf(exchange({ path: local }, 'x'))).code).toBe('ENOENT');
    const before = openDescriptors();
    const client = await enter(lines, { forwards: true });
    expect(statSync(local).mode & 0o777).toBe(0o600);
    for (const path of [local, remote]) expect(String(await exchange({ path }, 'ping'))).toBe('ping');
    for (const port of [dynamic, remoteDynamic])
      expect(await exchange({ host, port }, join(socks5(echo), 'ping'))).toEqual(join(SOCKS5_OK, 'ping'));
    expect((await exchange({ host, port: remoteDynamic }, socks5(other)))[3]).toBe(1);
    expect((await failureOf(exchange({ host: '127.0.0.2', port: dynamic }, 'x'))).code).toBe('ECONNREFUSED');
    const idle = createConnection(local).resume();
    await once(idle, 'connect');
    await Promise.all([client.close(), once(idle, 'close').catch(() => {})]);
    await expect.poll(openDescriptors, { timeout: 10_000 }).toBeLessThanOrEqual(before);
  });

  it('PermitRemoteOpen none lets the host reach nothing', async () => {
    const path = scratchPath();
    await enter([`RemoteForward ${path}`, 'PermitRemoteOpen none'], { forwards: true });
    expect((await exchange({ path }, socks5(await serveEcho())))[3]).toBe(1);
  });

  it('a slip leaves nothing listening', async () => {
    const client = await enter();
    const before = openDescriptors();
    expect((await failureOf(forwardSocks(Promise.resolve(client), { port: 0 }))).code).toBe('invalid-argument');
    expect((await failureOf(forwardSocks(client, { path: scratchPath('x'.repeat(200)) }))).code).toBe('unavailable');
    expect(openDescriptors()).toBeLessThanOrEqual(before);
  });

  it.each(['LocalForward', 'RemoteForward'])(
    'a %s that cannot listen is fatal only with ExitOnForwardFailure',
    async (keyword) => {
      const line = `${keyword} ${keyword === 'LocalForward' ? `${host}:${await serveEcho()}` : scratchPath('missing/socket')} a:1`;
      const onForwardFailure = vi.fn();
      await enter([line], { forwards: true, onForwardFailure });
      expect(onForwardFailure.mock.calls).toMatchObject([[{ code: 'unavailable' }]]);
      expect((await failureOf(enter([line, 'ExitOnForwardFailure yes'], { forwards: true }))).code).toBe('unavailable');
    },
  );
});
