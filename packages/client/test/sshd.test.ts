import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect } from 'node:net';
import { Readable, Writable } from 'node:stream';
import { parseCertificate } from '@sshwire/certs';
import { openClient } from '@sshwire/client';
import { describe, expect, it, vi } from 'vitest';
import { clientOf, startOpenSshAgent } from '#test/agents';
import { fixture } from '#test/fixtures';
import { failureOf, openDescriptors, serveBytes, socketTo, textOf } from '#test/network';
import { scratchFile, scratchPath } from '#test/scratch';
import { user, useSshd } from '#test/sshd';
import { describeWith, run } from '#test/tools';
import { clientAt, clientOver, keyOf, useOpenSshd, usual } from './support.js';

const lines = (...names) => names.map((name) => fixture(`${name}.pub`)).join('');

/** A socket whose incoming bytes pass through `transform`. */
function through(port, transform) {
  const socket = socketTo(port);
  return {
    readable: Readable.toWeb(socket).pipeThrough(new TransformStream({ transform })),
    writable: Writable.toWeb(socket),
    socket,
  };
}

async function echoed({ readable, writable }, text) {
  const writer = writable.getWriter();
  await writer.write(new TextEncoder().encode(text));
  await writer.close();
  return textOf(readable);
}

describeWith(['sshd', 'ssh', 'ssh-keygen', 'ssh-agent', 'ssh-add'], 'with sshd', () => {
  const sshd = useOpenSshd({
    lines: ['MaxSessions 200', 'MaxStartups 100', 'AcceptEnv COLOUR', 'Subsystem echo /bin/cat'],
  });

  describe('logging in', () => {
    const strict = useSshd({ lines: [`Banner ${scratchFile('Keep out\n')}`] });
    const twice = useSshd({ lines: ['AuthenticationMethods publickey,publickey'] });

    it.each(['ed25519', 'rsa', 'p256', 'p384', 'p521'])(
      'with the key %s, bound to the host, after a banner',
      async (name) => {
        strict.trust({ keys: lines(name) });
        const [onBanner, start] = [vi.fn(), strict.readLog().length];
        await clientAt(strict, { signers: [keyOf(name)], onBanner });
        expect(onBanner.mock.calls).toEqual([['Keep out\n']]);
        await vi.waitUntil(() => strict.readLog().slice(start).includes('publickey-hostbound-v00@openssh.com'), 10_000);
      },
    );

    it.each(['ed25519', 'rsa'])('with a certificate for %s', async (name) => {
      const path = scratchFile(lines(name), 'key.pub');
      run('ssh-keygen', [
        '-qs',
        scratchFile(fixture('ca')),
        '-I',
        'me',
        '-n',
        user,
        '-O',
        'force-command=echo forced',
        path,
      ]);
      const key = keyOf(name);
      const certificate = parseCertificate(run('cat', [path.replace('.pub', '-cert.pub')]));
      strict.trust({ authorities: lines('ca'), keys: lines(name) });
      const client = await clientAt(strict, {
        signers: [{ publicKey: key.publicKey, sign: (...args) => key.sign(...args), certificate }],
      });
      expect((await client.run('echo free')).stdout).toBe('forced\n');
    });

    it('in two steps, whatever the order', async () => {
      twice.trust({ keys: lines('ed25519', 'p384') });
      await clientAt(twice, { signers: ['p521', 'p384', 'ed25519'].map(keyOf) });
      expect((await failureOf(clientAt(twice))).message).toContain('signers[0]: accepted, but not enough');
    });

    it('a refusal says what was tried, and a signer is not asked for a key that the server refuses', async () => {
      strict.trust({ keys: lines('p384') });
      const unwanted = { publicKey: keyOf('p521').publicKey, sign: vi.fn() };
      const broken = { publicKey: keyOf('p384').publicKey, sign: () => Promise.reject(new Error('the token is gone')) };
      const error = await failureOf(clientAt(strict, { signers: [unwanted, broken], password: 'unused' }));
      expect(error.code).toBe('login-refused');
      expect(error.message).toMatch(/it takes publickey.*signers\[0\]: refused; signers\[1\]: .*the token is gone/);
      expect(unwanted.sign).not.toHaveBeenCalled();
    });

    it.each([
      { verifyHost: undefined },
      { verifyHost: true },
      { hostVerifier: () => true },
      { signers: [fixture('ed25519')] },
      { user: '' },
      { env: { A: 1 } },
      { keepAlive: 3000 },
      { signers: [{ ...keyOf('p256'), sign() {}, certificate: 'text' }] },
      { algorithms: { cipher: ['none'] } },
    ])('a slip closes the socket (%#)', async (options) => {
      const socket = socketTo(sshd.port);
      expect((await failureOf(clientOver(socket, options))).code).toBe('invalid-argument');
      expect(socket.destroyed).toBe(true);
    });
  });

  describe('commands', () => {
    const single = useOpenSshd({ lines: ['MaxSessions 1'] });

    it('give their output and status', async () => {
      const client = await clientAt(sshd, { env: { COLOUR: 'blue', OTHER: 'x' } });
      expect(await client.run('echo $COLOUR$OTHER; cat >&2', { input: 'é' })).toEqual({
        stdout: 'blue\n',
        stderr: 'é',
        exitCode: 0,
        exitSignal: undefined,
      });
      expect(await failureOf(client.run('echo no >&2; exit 3'))).toMatchObject({
        code: 'command-failed',
        exitCode: 3,
        message: 'the command ended with status 3: no',
      });
      expect(await client.run('kill -KILL $$', { reject: false })).toMatchObject({
        exitCode: undefined,
        exitSignal: 'KILL',
      });
      expect((await failureOf(client.run('yes', { maxOutput: 100_000 }))).code).toBe('limit-exceeded');
      expect((await client.run('true', { input: new Uint8Array(5_000_000) })).exitCode).toBe(0);
    });

    it('have a terminal that can be resized', async () => {
      const shell = await (await clientAt(sshd)).shell({ pty: { term: 'vt100', columns: 91, rows: 19 } });
      shell.resize({ columns: 120, rows: 40 });
      await shell.stdin.getWriter().write('echo $TERM $(stty size); exit 4\n');
      expect(await textOf(shell.stdout)).toContain('vt100 40 120');
      expect([shell.hasPty, (await shell.exited).exitCode]).toEqual([true, 4]);
    });

    it('can be aborted, and the client goes on', async () => {
      const client = await clientAt(sshd);
      const [controller, mark] = [new AbortController(), scratchPath()];
      const waiting = failureOf(
        client.run(`touch ${mark}; exec cat >/dev/null; sleep 5`, { pty: true, signal: controller.signal }),
      );
      await vi.waitUntil(() => existsSync(mark), 30_000);
      controller.abort();
      expect((await waiting).code).toBe('aborted');
      expect((await client.run('echo on')).stdout).toBe('on\n');
    });

    it('follow each other on a server that allows one at a time', async () => {
      const client = await clientAt(single);
      for (let count = 0; count < 30; count++) expect((await client.run('echo hi')).stdout).toBe('hi\n');
      await client.spawn('cat');
      expect((await failureOf(client.run('true'))).code).toBe('unavailable');
    });

    it('are refused alone if they are too long', async () => {
      const client = await clientAt(sshd);
      expect((await failureOf(client.run('x'.repeat(300_000)))).code).toBe('limit-exceeded');
      expect((await failureOf(client.listen({ path: 'x'.repeat(300_000) }))).code).toBe('limit-exceeded');
      expect((await client.run('echo on')).stdout).toBe('on\n');
    });

    it('run 100 at once', async () => {
      const client = await clientAt(sshd);
      const commands = await Promise.all(Array.from({ length: 100 }, () => client.subsystem('echo')));
      expect(await Promise.all(commands.map((tunnel, index) => echoed(tunnel, `${index}`)))).toEqual(
        commands.map((_, index) => `${index}`),
      );
      expect((await failureOf(client.subsystem('missing'))).code).toBe('unavailable');
    });

    it('use a forwarded agent, each of them', async () => {
      const agent = await startOpenSshAgent();
      run('ssh-add', [scratchFile(fixture('ed25519'))], { env: agent.env });
      const keys = await clientOf(agent);
      const [identity] = await keys.list();
      const client = await clientAt(sshd, {
        signers: [keys.signerFor(identity.key)],
        forwardAgent: () => connect(agent.socket),
      });
      for (const _ of [1, 2]) expect((await client.run('ssh-add -L')).stdout).toContain(lines('ed25519').split(' ')[1]);
    });
  });

  describe('forwarding', () => {
    it('dials a port with half-closing, and jumps', async () => {
      const client = await clientAt(sshd);
      const port = await serveBytes((socket) => socket.pipe(socket), { allowHalfOpen: true });
      expect(await echoed(await client.dial({ host: '127.0.0.1', port }), 'ping')).toBe('ping');
      const inner = await clientOver(await client.dial({ host: '127.0.0.1', port: sshd.port }));
      expect((await inner.run('echo inner')).stdout).toBe('inner\n');
      await client.close();
      expect((await inner.closed).code).toBe('closed');
    });

    it.each(['port', 'path'])('listens on a %s', async (kind) => {
      const client = await clientAt(sshd);
      const path = scratchPath('socket');
      const listener = await client.listen(kind === 'port' ? { host: '127.0.0.1', port: 0 } : { path });
      const address = kind === 'port' ? { host: '127.0.0.1', port: listener.port } : { path };
      const serving = (async () => {
        for await (const { readable, writable } of listener) void readable.pipeTo(writable);
      })();
      expect(await echoed(await client.dial(address), 'round')).toBe('round');
      await listener.close();
      await serving;
      expect((await failureOf(client.dial(address))).code).toBe('unavailable');
    });
  });

  describe('a poor connection', () => {
    it.each(['aes128-gcm@openssh.com', 'chacha20-poly1305@openssh.com', 'aes128-ctr'])(
      'delivers one byte at a time (%s)',
      async (cipher) => {
        const stream = through(sshd.port, (chunk, controller) => {
          for (const byte of chunk) controller.enqueue(Uint8Array.of(byte));
        });
        const client = await clientOver(stream, { algorithms: { cipher: [cipher], mac: ['hmac-sha2-256'] } });
        expect((await client.run('echo slow')).stdout).toBe('slow\n');
      },
    );

    it('is cut at each step, and leaves nothing open', async () => {
      const before = openDescriptors();
      const outcomes = [];
      for (let length = 0; outcomes.at(-1) !== 'done\n'; length += 97) {
        let left = length;
        const stream = through(sshd.port, (chunk, controller) => {
          controller.enqueue(chunk.subarray(0, left));
          left -= chunk.length;
          if (left <= 0) controller.terminate();
        });
        const visit = async () => {
          const client = await openClient(stream, { ...usual(), algorithms: { kex: ['curve25519-sha256'] } });
          return (await client.run('echo done').finally(client.close)).stdout;
        };
        outcomes.push(await visit().catch((error) => error.code));
        if (!stream.socket.closed) await once(stream.socket, 'close').catch(() => {});
      }
      expect(new Set(outcomes)).toEqual(new Set(['closed', 'done\n']));
      expect(openDescriptors()).toBeLessThanOrEqual(before);
    });
  });
});
