import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createConnection, createServer } from 'node:net';
import { connect } from '@sshwire/ssh2';
import { NodeSSH } from 'node-ssh';
import ssh2 from 'ssh2';
import SftpClient from 'ssh2-sftp-client';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { lineOf, privateKeyOf } from '#test/issuing';
import { scratchFile, scratchPath } from '#test/scratch';
import { useSshd } from '#test/sshd';
import { describeWith, tryRun } from '#test/tools';
import { configFor, failureOf, keyFile, knownAt, openDescriptors, serveBytes, serveSsh, visit } from './support.js';

async function leavingNothingOpen(action) {
  const before = openDescriptors();
  const result = await action();
  await vi.waitFor(() => expect(openDescriptors()).toBeLessThanOrEqual(before), 10_000);
  return result;
}

describeWith(['sshd', 'ssh'], 'the way to a real sshd', () => {
  const [target, near, far] = [useSshd({ lines: ['Subsystem sftp internal-sftp'] }), useSshd(), useSshd()];
  const identity = `IdentityFile ${keyFile('ed25519')}`;
  const config = (lines, known = [target, near, far]) =>
    configFor(
      target.port,
      [
        identity,
        'Ciphers chacha20-poly1305@openssh.com',
        'Host prod',
        ...lines,
        'Host near',
        `Port ${near.port}`,
        'Host far',
        `Port ${far.port}`,
      ],
      known.map(({ port }) => knownAt(port)).join(''),
    );
  beforeAll(async () => {
    for (const sshd of [target, near, far]) sshd.trust({ keys: lineOf('ed25519') });
    await visit(config([`ProxyCommand ssh -F ${config([])} -W %h:%p near`]), { allowCommands: true });
  });

  it.each([[['ProxyJump near,far']], [['ProxyJump far', 'Host far', 'ProxyJump near', 'LocalForward 1 a:1']]])(
    'goes through jumps in order, and ends them: %j',
    async (lines) => {
      const starts = [near, far].map((sshd) => sshd.readLog().length);
      expect(await leavingNothingOpen(() => visit(config(lines)))).toBe('in\n');
      expect(near.readLog().slice(starts[0])).toContain(`target 127.0.0.1 port ${far.port}`);
      expect(far.readLog().slice(starts[1])).toContain(`target 127.0.0.1 port ${target.port}`);
    },
  );

  it('carries much data through a jump', async () => {
    expect(await visit(config(['ProxyJump near']), {}, 'head -c 8000000 /dev/zero')).toHaveLength(8_000_000);
  });

  it('checks each jump, and leaves none open after a failure or an abort', async () => {
    const codeOf = async (...args) => (await leavingNothingOpen(() => failureOf(visit(...args)))).code;
    const lines = ['ProxyJump near,far'];
    expect(await codeOf(config(lines, [target, near]))).toBe('untrusted');
    expect(await codeOf(config([...lines, 'PubkeyAuthentication no']))).toBe('login-refused');
    const controller = new AbortController();
    const confirmHost = () => new Promise(() => controller.abort());
    expect(await codeOf(config(lines, [near, far]), { confirmHost, signal: controller.signal })).toBe('aborted');
    expect(await codeOf(config(['ProxyJump near', 'Host near', 'ProxyJump far', 'Host far', 'ProxyJump near']))).toBe(
      'limit-exceeded',
    );
  });

  it('runs ProxyCommand only with allowCommands, and ends it', async () => {
    const mark = scratchPath();
    const stalling = config([`ProxyCommand sh -c 'echo $$ > ${mark}; exec sleep 100'`, 'ConnectTimeout 1']);
    expect([(await failureOf(visit(stalling))).code, existsSync(mark)]).toEqual(['unsupported', false]);
    expect((await leavingNothingOpen(() => failureOf(visit(stalling, { allowCommands: true })))).code).toBe('timeout');
    await vi.waitFor(() => expect(() => process.kill(Number(readFileSync(mark, 'utf8')), 0)).toThrow('ESRCH'));
    expect((await failureOf(visit(config(['ProxyCommand false']), { allowCommands: true }))).code).toBe('closed');
    const working = config([`ProxyCommand ssh -F ${config([])} -W %h:%p near`]);
    expect(await leavingNothingOpen(() => visit(working, { allowCommands: true }))).toBe('in\n');
  });

  it('ends a ProxyCommand that lingers or ignores SIGTERM, and names the status of one that fails', async () => {
    const mark = scratchPath();
    const relay = `ssh -F ${config([])} -W %h:%p near`;
    const lingering = config([`ProxyCommand sh -c 'echo $$ > ${mark}; trap "" TERM; ${relay}; exec sleep 100'`]);
    expect(await leavingNothingOpen(() => visit(lingering, { allowCommands: true }))).toBe('in\n');
    await vi.waitFor(() => expect(() => process.kill(Number(readFileSync(mark, 'utf8')), 0)).toThrow('ESRCH'), 10_000);
    const { message } = await failureOf(visit(config(["ProxyCommand sh -c 'exit 3'"]), { allowCommands: true }));
    expect(message).toMatch(/ProxyCommand .* status 3/);
  });

  it('runs a command although the server refuses the agent, and names a jump that refuses forwarding', async () => {
    near.trust({ keys: `restrict ${lineOf('ed25519')}` });
    onTestFinished(() => near.trust({ keys: lineOf('ed25519') }));
    const forwarding = configFor(near.port, [identity, `IdentityAgent ${scratchPath()}`, 'ForwardAgent yes']);
    expect(await visit(forwarding)).toBe('in\n');
    expect((await failureOf(visit(config(['ProxyJump near'])))).message).toContain(
      `jump 127.0.0.1 port ${near.port} (it does not allow`,
    );
  });

  it('accepts no new host where it has no file to record it in', async () => {
    const file = configFor(target.port, [identity, 'UserKnownHostsFile none', 'StrictHostKeyChecking no']);
    expect((await failureOf(visit(file))).code).toBe('untrusted');
    expect(tryRun('ssh', ['-F', file, 'prod', 'true']).stderr).toContain('Host key verification failed');
  });

  it('does not guess the kind of session where a setting depends on it', async () => {
    const file = configFor(target.port, [identity, 'Match sessiontype exec', 'PubkeyAuthentication no']);
    expect((await failureOf(visit(file))).code).toBe('unsupported');
    expect((await failureOf(visit(file, { command: 'ls' }))).code).toBe('login-refused');
    expect(await visit(file, { command: '' })).toBe('in\n');
    expect(await visit(configFor(target.port, [identity, 'Match sessiontype shell', 'RequestTTY yes']))).toBe('in\n');
    const jump = await failureOf(
      visit(config(['ProxyJump near', 'Match sessiontype none', 'PubkeyAuthentication no'])),
    );
    expect(jump.message).toMatch(new RegExp(`port ${near.port} .*PubkeyAuthentication is no`));
  });

  it('takes a name as BindAddress, the stated cure for RekeyLimit, and an agent that stays silent', async () => {
    const socket = scratchPath();
    const silent = createServer(() => {}).listen(socket);
    onTestFinished(() => void silent.close());
    const file = configFor(target.port, [
      identity,
      'BindAddress localhost',
      'RekeyLimit 1G 1h',
      `IdentityAgent ${socket}`,
      'ConnectTimeout 2',
    ]);
    expect(await visit(file, { overrides: { RekeyLimit: ['default', '0'] } })).toBe('in\n');
  });

  it.each([
    { forwardAgent: false },
    { BatchMode: 'yes' },
    { verifyHost: () => false },
    { client: {} },
    { client: ssh2.Client },
  ])('refuses the option %o', async (options) =>
    expect((await failureOf(visit(config([]), options))).code).toBe('invalid-argument'),
  );

  // A relay passes on so many of the server's packets, and then hangs up, until the login gets through.
  it.each([
    ['hangs up', 'closed', (socket) => socket.end()],
    ['resets', 'closed', (socket) => socket.resetAndDestroy()],
  ])('fails cleanly at each step where the server %s', async (_, expected, fail) => {
    const codes = [];
    let limit = 0;
    const port = await serveBytes((socket) => {
      const upstream = createConnection(target.port, '127.0.0.1').on('error', () => {});
      let count = 0;
      upstream.on('data', (chunk) => (count++ < limit ? socket.write(chunk) : fail(socket)));
      socket.on('close', () => upstream.destroy()).on('data', (chunk) => upstream.write(chunk));
    });
    for (; codes.at(-1) !== 'in' && limit < 20; limit++) {
      const file = configFor(port, [identity]);
      const enter = () =>
        connect('prod', { configFile: file }).then(
          (client) => client.destroy() && 'in',
          ({ code }) => code,
        );
      codes.push(await leavingNothingOpen(enter));
    }
    expect(codes.length).toBeGreaterThan(5);
    expect([...new Set(codes)]).toEqual([expected, 'in']);
  });

  it('ends a connection whose keep-alives go unanswered', async () => {
    let isCut = false;
    const port = await serveBytes((socket) => {
      const upstream = createConnection(target.port, '127.0.0.1').on('error', () => {});
      upstream.on('data', (chunk) => isCut || socket.write(chunk));
      socket.on('close', () => upstream.destroy()).pipe(upstream);
    });
    const client = await connect('prod', {
      configFile: configFor(port, [identity, 'ServerAliveInterval 1', 'ServerAliveCountMax 1']),
    });
    isCut = true;
    expect((await once(client, 'error'))[0].message).toContain('Keepalive');
  });

  it("serves node-ssh and ssh2-sftp-client, with the README's recipes", async () => {
    const readme = readFileSync(new URL('../README.md', import.meta.url), 'utf8');
    const [withNodeSsh, withSftp] = [...readme.matchAll(/```js\n(.*?)```/gs)]
      .map(([, code]) => code)
      .filter((code) => /new (?:NodeSSH|SftpClient)/.test(code));
    const logged = [];
    const names = {
      NodeSSH,
      SftpClient,
      promisify: (await import('node:util')).promisify,
      connect: (destination, options) => connect(destination, { ...options, configFile: config(['ProxyJump near']) }),
      console: { log: (value) => logged.push(value) },
    };
    const AsyncFunction = (async () => {}).constructor;
    for (const code of [withNodeSsh, withSftp])
      await leavingNothingOpen(() =>
        new AsyncFunction(...Object.keys(names), code.replace(/^import .*/gm, ''))(...Object.values(names)),
      );
    expect(logged).toEqual(['hello', 'd']);
  });
});

describe('before anything is opened', () => {
  async function failureWith(lines, options) {
    const seen = vi.fn();
    const failure = await failureOf(visit(configFor(await serveBytes(seen), lines), options));
    expect(seen).not.toHaveBeenCalled();
    return failure;
  }

  it.each([
    'KnownHostsCommand /bin/true',
    'BindInterface lo',
    'RekeyLimit 1G',
    'Tunnel yes',
    'PubkeyAuthentication host-bound',
  ])('it refuses %s, with its line', async (line) => {
    const failure = await failureWith(['', line]);
    expect(failure).toMatchObject({
      code: 'unsupported',
      line: 2,
      message: expect.stringContaining(line.split(' ')[0]),
    });
  });

  it.each([
    { hostVerifier: () => false },
    { privateKey: 'x' },
    { username: 'x' },
    { knownHosts: 'x' },
    { proxyJump: 'x' },
    { confirmHost: true },
    { allowCommands: 'no' },
    { signer: privateKeyOf('ed25519') },
    { signers: [Promise.resolve()] },
    { overrides: { StrictHostKeyCheking: 'yes' } },
    { overrides: { Host: 'x' } },
  ])('it refuses the slip %o', async (options) => {
    expect((await failureWith([], options)).code).toBe('invalid-argument');
  });

  it('it obeys a signal that has fired', async () => {
    expect((await failureWith([], { signal: AbortSignal.abort() })).code).toBe('aborted');
  });
});

it('lets overrides win over the file', async () => {
  const port = await serveSsh((context) => context.accept());
  const overrides = { ClearAllForwardings: true, UserKnownHostsFile: scratchFile(knownAt(port)) };
  expect(await visit(configFor(port, ['LocalForward 1 a:1'], ''), { overrides })).toBe('in\n');
});

it('takes no "success" before the key exchange for a login', async () => {
  const success = Buffer.from([0, 0, 0, 12, 10, 52, ...new Array(10).fill(0)]);
  const port = await serveBytes((socket) =>
    socket.resume().write(Buffer.concat([Buffer.from('SSH-2.0-x\r\n'), success])),
  );
  expect(['malformed', 'closed']).toContain((await failureOf(visit(configFor(port)))).code);
});

it('is unsupported where ssh2 is not as expected, and patches nothing but its own connection', async () => {
  const port = await serveSsh((context) => context.accept());
  const client = new ssh2.Client();
  await visit(configFor(port), { client });
  expect(Object.getPrototypeOf(client._protocol).authPK).not.toBe(client._protocol.authPK);
  const changed = Object.assign(new ssh2.Client(), { connect() {} });
  expect((await leavingNothingOpen(() => failureOf(visit(configFor(port), { client: changed })))).code).toBe(
    'unsupported',
  );
});
