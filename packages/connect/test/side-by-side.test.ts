// Each set-up goes to the real ssh and to both of our `connect`s, which must end alike.
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { formatCertificate } from '@sshwire/certs';
import { connect } from '@sshwire/connect';
import { connect as connectWithSsh2 } from '@sshwire/ssh2';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { startOpenSshAgent } from '#test/agents';
import { issue, lineOf, publicKeyOf } from '#test/issuing';
import { failureOf, serveBytes, socketTo, textOf, tryRunAsync } from '#test/network';
import { scratchFile, scratchPath } from '#test/scratch';
import { configFor, keyFile, knownAt } from '#test/ssh-configs';
import { serveSsh } from '#test/ssh2-server';
import { user, useSshd } from '#test/sshd';
import { describeWith, describeWithOpenSsh10, isOpenSsh10, run } from '#test/tools';

const REFUSED = 'refused';
const SOFTWARE_KEY = '/usr/lib/openssh/regress/misc/sk-dummy/sk-dummy.so';

const PROGRAMS = {
  async ssh(configFile, command) {
    const { status, stdout } = await tryRunAsync('ssh', [
      '-F',
      configFile,
      '-oBatchMode=yes',
      '-oUpdateHostKeys=no',
      'prod',
      command,
    ]);
    if (status === 255) throw Object.assign(new Error('ssh failed'), { code: REFUSED });
    return stdout;
  },
  async connect(configFile, command, options) {
    const client = await connect('prod', { configFile, allowCommands: true, ...options });
    return (await client.run(command, { reject: false }).finally(client.close)).stdout;
  },
  async adapter(configFile, command, options) {
    const client = await connectWithSsh2('prod', { configFile, allowCommands: true, ...options });
    const output = await new Promise((resolve, reject) => {
      client.on('error', ({ message }) => reject(Object.assign(new Error(message), { code: 'timeout' })));
      client.exec(command, (error, stream) =>
        error
          ? reject(error)
          : stream.on(
              'close',
              (
                (text) => () =>
                  resolve(text)
              )(textOf(stream)),
            ),
      );
    });
    await once(client.end(), 'close');
    return output;
  },
};

/** `expected` is the output, or our error's code where ssh must fail. Each program gets files of its own from `config`. */
async function expectAlike(expected, config, { command = 'echo in', programs = Object.keys(PROGRAMS), options } = {}) {
  await Promise.all(
    programs.map(async (name) => {
      const outcome = await PROGRAMS[name](await config(name), command, options).catch((error) => error.code ?? error);
      expect(outcome, name).toBe(name === 'ssh' && !expected.endsWith('\n') ? REFUSED : expected);
    }),
  );
}

const NEW_ONLY = { programs: ['ssh', 'connect'] };
const identity = `IdentityFile ${keyFile('ed25519')}`;
const certify = async (name, request) =>
  formatCertificate(await issue({ publicKey: publicKeyOf(name), principals: [user], ...request }));
const script = (text) => {
  const path = scratchFile(`#!/bin/sh\n${text}\n`);
  chmodSync(path, 0o700);
  return path;
};
const hostCertificate = await certify('p256', { role: 'host', principals: ['127.0.0.1'], serial: 7n });

describeWith(['sshd', 'ssh', 'ssh-agent', 'ssh-add', 'ssh-keygen'], 'beside ssh', () => {
  const sshd = useSshd({ lines: ['AcceptEnv SENT_* SET', `Banner ${scratchFile('Notice\n')}`] });
  const config = (lines, known) => () => configFor(sshd.port, [identity, ...lines], known);
  const admit = () => sshd.trust({ keys: lineOf('ed25519') });

  describe('a host with a certificate', () => {
    const certified = useSshd({ hostCertificate, lines: [`HostKey ${keyFile('ed25519')}`] });
    const authority = `@cert-authority * ${lineOf('ca')}\n`;
    const at =
      (lines, known = authority) =>
      () => {
        certified.trust({ keys: lineOf('ed25519') });
        return configFor(certified.port, [identity, ...lines], known);
      };
    function revoking(specification) {
      const path = scratchPath();
      run('ssh-keygen', ['-qkf', path, '-s', scratchFile(lineOf('ca')), scratchFile(specification)]);
      return `RevokedHostKeys ${path}`;
    }

    it.each([
      ['in\n', () => at([])],
      ['in\n', () => at([revoking('serial: 8')])],
      ['revoked', () => at(['StrictHostKeyChecking accept-new', revoking('serial: 7')])],
      ['revoked', () => at([], `${authority}@revoked * ${lineOf('ca')}`)],
      ['untrusted', () => at(['HostKeyAlias other'])],
      ['in\n', () => at(['HostKeyAlias other'], `${authority}other ${lineOf('p256')}`)],
      ['untrusted', () => at(['CASignatureAlgorithms rsa-sha2-256'])],
      ['untrusted', () => at(['HostKeyAlgorithms ssh-ed25519'])],
      ['in\n', () => at(['HostKeyAlgorithms +ssh-rsa'], `* ${lineOf('p256')}`)],
      ['host-key-changed', () => at(['HostKeyAlgorithms ssh-ed25519,ecdsa-sha2-nistp256'], `* ${lineOf('p256')}`)],
    ])('%j (%#)', (expected, setUp) => expectAlike(expected, setUp(), NEW_ONLY));

    it('the adapter, which cannot see it, accepts no new key by itself, and tells confirmHost', async () => {
      const lax = at(['StrictHostKeyChecking accept-new', revoking('serial: 7')]);
      expect((await failureOf(PROGRAMS.adapter(lax(), 'true'))).message).toContain('@sshwire/connect');
      const confirmHost = vi.fn(() => false);
      await failureOf(PROGRAMS.adapter(lax(), 'true', { confirmHost }));
      expect(confirmHost.mock.calls).toMatchObject([[{ hasAuthority: true }]]);
    });
  });

  describe('known hosts', () => {
    it('a folder is passed over', () =>
      admit() ?? expectAlike('in\n', config([`GlobalKnownHostsFile ${dirname(scratchPath())}`])));

    it.each([
      ['in\n', `echo "$1 ${lineOf('p256')}"`],
      ['host-key-changed', `echo "$1 ${lineOf('ca')}"`],
      ['untrusted', 'true'],
      ['unavailable', `echo "$1 ${lineOf('p256')}"; exit 1`],
    ])(
      'KnownHostsCommand: %j',
      (expected, text) => admit() ?? expectAlike(expected, config([`KnownHostsCommand ${script(text)} %H`], '')),
    );

    it.runIf(isOpenSsh10())('KnownHostsCommand is given what ssh gives it', async () => {
      const logs = { ssh: scratchPath(), connect: scratchPath(), adapter: scratchPath() };
      const line = (name) =>
        `KnownHostsCommand ${script(`printf '<%s>' "$@" >> ${logs[name]}`)} %I %H "%t %K" %f %r@%h:%p %n \${HOME}`;
      await expectAlike('in\n', (name) => admit() ?? config([line(name)])());
      for (const name of ['connect', 'adapter'])
        expect(readFileSync(logs[name], 'utf8')).toBe(readFileSync(logs.ssh, 'utf8'));
    });

    // ssh checks no loopback address, but does not count this spelling as one.
    it.each([
      ['in\n', 'p256', 'yes'],
      ['in\n', undefined, 'yes'],
      ['host-key-changed', 'ca', 'accept-new'],
      ['in\n', 'ca', 'no'],
    ])('CheckHostIP: %j where the address has the key %s, and strictness is %s', async (expected, name, strictness) => {
      admit();
      const address = `[::ffff:127.0.0.1]:${sshd.port}`;
      const files = {};
      await expectAlike(expected, (program) => {
        files[program] = scratchFile(`web ${lineOf('p256')}\n${name ? `${address} ${lineOf(name)}\n` : ''}`);
        return config([
          'HostName ::ffff:127.0.0.1',
          'HostKeyAlias web',
          'CheckHostIP yes',
          `StrictHostKeyChecking ${strictness}`,
          `UserKnownHostsFile ${files[program]}`,
        ])();
      });
      expect(readFileSync(files.connect, 'utf8')).toContain(address);
      expect(readFileSync(files.connect, 'utf8')).toBe(readFileSync(files.ssh, 'utf8'));
    });
  });

  describe('identities', () => {
    const twice = useSshd({ lines: ['AuthenticationMethods publickey,publickey'] });
    const picky = useSshd({
      lines: [
        'PubkeyAcceptedAlgorithms ssh-ed25519',
        `Include ${scratchFile(`Match User ${user}\nPubkeyAcceptedAlgorithms rsa-sha2-256`)}`,
      ],
    });

    describeWithOpenSsh10("the agent's certificates come before its keys", () => {
      it('so a forced command holds, and a full agent does not use up the tries', async () => {
        const { socket, env } = await startOpenSshAgent();
        const files = ['rsa', 'p256', 'p384', 'p521', 'ca', 'ed25519'].map(keyFile);
        for (const [index, name] of [
          [3, 'p521'],
          [5, 'ed25519'],
        ])
          writeFileSync(
            `${files[index]}-cert.pub`,
            await certify(name, { criticalOptions: { 'force-command': `echo ${name}` } }),
          );
        run('ssh-add', files, { env });
        sshd.trust({ keys: lineOf('p521'), authorities: lineOf('ca') });
        await expectAlike('p521\n', () => configFor(sshd.port, [`IdentityAgent ${socket}`]));
      });
    });

    it.each(['.pub', '-cert.pub'])('IdentityFile k%s, and then k', async (ending) => {
      const key = keyFile('p384');
      writeFileSync(key + ending, ending === '.pub' ? lineOf('p384') : await certify('p384'));
      sshd.trust(ending === '.pub' ? { keys: lineOf('p384') } : { authorities: lineOf('ca') });
      await expectAlike('in\n', () => configFor(sshd.port, [`IdentityFile ${key}${ending}`, `IdentityFile ${key}`]));
    });

    it('a certificate in k.pub is offered in place of the key', async () => {
      const key = keyFile('p384');
      writeFileSync(`${key}.pub`, await certify('p384', { criticalOptions: { 'force-command': 'echo forced' } }));
      sshd.trust({ keys: lineOf('p384'), authorities: lineOf('ca') });
      await expectAlike('forced\n', () => configFor(sshd.port, [`IdentityFile ${key}`]));
    });

    it('the forwarded agent is the one that ssh would forward', async () => {
      const [main, own] = [await startOpenSshAgent(), await startOpenSshAgent()];
      run('ssh-add', [keyFile('rsa')], { env: main.env });
      run('ssh-add', [keyFile('p384')], { env: own.env });
      vi.stubEnv('SSH_AUTH_SOCK', main.socket);
      onTestFinished(() => void vi.unstubAllEnvs());
      admit();
      for (const [expected, agent, forwarded] of [
        ['384\n', own.socket, '$SSH_AUTH_SOCK'],
        ['2048\n', own.socket, main.socket],
        ['\n', 'none', '$SSH_AUTH_SOCK'],
        ['\n', scratchPath(), main.socket],
      ])
        await expectAlike(expected, config([`IdentityAgent ${agent}`, `ForwardAgent ${forwarded}`]), {
          command: 'set -- $(ssh-add -l 2>/dev/null); echo $1',
        });
    });

    it('two keys, of which the first counts only as the second step', async () => {
      let steps = 0;
      const port = await serveSsh((context) => {
        const wanted = ['ecdsa-sha2-nistp384', 'ssh-ed25519'][steps % 2];
        if (context.key?.algo !== wanted) return context.reject(['publickey']);
        return context.signature && ++steps % 2 === 1 ? context.reject(['publickey'], true) : context.accept();
      });
      const lines = [identity, `IdentityFile ${keyFile('p384')}`];
      for (const name of Object.keys(PROGRAMS))
        await expectAlike('in\n', () => configFor(port, lines), { programs: [name] });
      twice.trust({ keys: `${lineOf('ed25519')}\n${lineOf('p384')}` });
      await expectAlike('in\n', () => configFor(twice.port, lines));
    });

    describeWithOpenSsh10('an algorithm that only this user may use', () => {
      it('is learnt in the login', () =>
        picky.trust({ keys: lineOf('rsa') }) ??
        expectAlike('in\n', () => configFor(picky.port, [`IdentityFile ${keyFile('rsa')}`]), NEW_ONLY));
    });

    describe.skipIf(!existsSync(SOFTWARE_KEY) && !process.env.SSHWIRE_REQUIRE_TOOLS)(
      'a security key in software',
      () => {
        function enrol(type, ...options) {
          const file = scratchPath();
          run('ssh-keygen', ['-qt', type, '-w', SOFTWARE_KEY, '-N', '', '-f', file, ...options]);
          sshd.trust({ keys: `no-touch-required ${readFileSync(`${file}.pub`)}` });
          return [file, () => configFor(sshd.port, [`IdentityFile ${file}`, `SecurityKeyProvider ${SOFTWARE_KEY}`])];
        }

        it.each(['ed25519-sk', 'ecdsa-sk'])('%s signs, and says that it needs a touch', async (type) => {
          const [[file, setUp], onTouch] = [enrol(type), vi.fn()];
          await expectAlike('in\n', setUp, { options: { onTouch } });
          expect(onTouch.mock.calls).toEqual([[file], [file]]);
          expect((await failureOf(PROGRAMS.connect(setUp(), 'true', { allowCommands: false }))).message).toContain(
            'only with allowCommands',
          );
        });

        it('asks for the PIN once, if the helper wants one', async () => {
          const [[, setUp], onTouch] = [enrol('ed25519-sk', '-O', 'no-touch-required'), vi.fn()];
          // The software key takes any PIN, so a wrapper gives the helper's refusal for all but one.
          const helper = isOpenSsh10()
            ? '"$(dirname "$(command -v ssh)")/../libexec/ssh-sk-helper"'
            : '/usr/lib/openssh/ssh-sk-helper';
          const request = scratchPath();
          const refusal = String.raw`printf '\0\0\0\11\5\0\0\0\0\0\0\0\53'`;
          vi.stubEnv(
            'SSH_SK_HELPER',
            script(
              `cat > ${request}; if [ "$(tail -c 4 ${request})" = 1234 ]; then ${helper} < ${request}; else ${refusal}; fi`,
            ),
          );
          onTestFinished(() => void vi.unstubAllEnvs());
          expect(await PROGRAMS.connect(setUp(), 'echo in', { askPin: () => '1234', onTouch })).toBe('in\n');
          const askPin = vi.fn(() => '0000');
          expect((await failureOf(PROGRAMS.connect(setUp(), 'true', { askPin }))).message).toContain('PIN is wrong');
          expect([askPin.mock.calls.length, onTouch.mock.calls.length]).toEqual([1, 0]);
        });
      },
    );
  });

  describe('time', () => {
    /** A relay to sshd. `pass` decides when each of the server's chunks goes on. */
    const relay = (pass) =>
      serveBytes((socket) => {
        const upstream = socketTo(sshd.port).on('error', () => {});
        socket.on('close', () => upstream.destroy()).pipe(upstream);
        void (async () => {
          let count = 0;
          for await (const chunk of upstream) await pass(chunk, count++, socket);
          socket.end();
        })().catch(() => {});
      });
    const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

    it.each([
      ['timeout', 0],
      ['in\n', 3],
    ])('ConnectTimeout ends at the version line: %j', async (expected, slowChunk) => {
      const port = await relay(
        async (chunk, count, socket) => (count === slowChunk && (await sleep(3000))) || socket.write(chunk),
      );
      await expectAlike(expected, () => admit() ?? configFor(port, [identity, 'ConnectTimeout 2']));
    });

    it('a program that was busy keeps its connection', async () => {
      const client = await connectWithSsh2('prod', {
        configFile: admit() ?? config(['ServerAliveInterval 1', 'ServerAliveCountMax 1'])(),
      });
      const onError = vi.fn();
      client.on('error', onError);
      run('sleep', ['2.2']);
      await sleep(100);
      await once(client.end(), 'close');
      expect(onError).not.toHaveBeenCalled();
    });

    it('any data keeps a connection alive, and ServerAliveCountMax 0 ends a silent one', async () => {
      const port = await relay(async (chunk, _, socket) => {
        for (let at = 0; at < chunk.length; at += 4000)
          socket.write(chunk.subarray(at, at + 4000), await sleep(chunk.length > 4000 ? 100 : 0));
      });
      const alive = (count) => () =>
        admit() ?? configFor(port, [identity, 'ServerAliveInterval 2', `ServerAliveCountMax ${count}`]);
      await Promise.all([
        expectAlike('y\n'.repeat(100_000), alive(1), { command: 'yes | head -n 100000' }),
        expectAlike('timeout', alive(0), { command: 'sleep 4' }),
      ]);
    });
  });

  describe('the route', () => {
    const jump = useSshd();

    it.runIf(isOpenSsh10()).each(['ProxyJump', 'ProxyCommand'])(
      "the destination's IdentityAgent reaches its %s",
      async (kind) => {
        const { socket, env } = await startOpenSshAgent();
        run('ssh-add', [keyFile('p384')], { env });
        jump.trust({ keys: lineOf('p384') });
        admit();
        const known = knownAt(sshd.port) + knownAt(jump.port);
        const ofJump = ['Host jump', `Port ${jump.port}`, 'BatchMode yes'];
        const way = kind === 'ProxyJump' ? 'jump' : `ssh -F ${config(ofJump, known)()} -W %h:%p jump`;
        const through = (agent) => config(['Host prod', `IdentityAgent ${agent}`, `${kind} ${way}`, ...ofJump], known);
        await expectAlike('in\n', through(socket));
        vi.stubEnv('SSH_AUTH_SOCK', socket);
        onTestFinished(() => void vi.unstubAllEnvs());
        await expectAlike(kind === 'ProxyJump' ? 'login-refused' : 'closed', through('none'));
      },
    );

    it.each(['connect', 'adapter'])("%s ends a ProxyCommand's children", async (name) => {
      const mark = scratchPath();
      const command = script(
        `sleep 100 & echo $! > ${mark}; ssh -F ${config([])()} -W 127.0.0.1:${sshd.port} prod; wait`,
      );
      await expectAlike('in\n', () => admit() ?? config([`ProxyCommand ${command}`])(), { programs: [name] });
      const state = `/proc/${readFileSync(mark, 'utf8').trim()}/cmdline`;
      await expect.poll(() => existsSync(state) && readFileSync(state, 'utf8'), { timeout: 10_000 }).toBeFalsy();
    });
  });

  describe('other settings', () => {
    it('those that cannot make us accept more are passed over, and banners reach the caller', async () => {
      const onBanner = vi.fn();
      await expectAlike(
        'in\n',
        () =>
          admit() ??
          config([
            'VerifyHostKeyDNS yes',
            'Compression yes',
            'MACs umac-128@openssh.com',
            `LocalForward ${sshd.port} a:1`,
          ])(),
        { options: { onBanner } },
      );
      expect(onBanner.mock.calls).toEqual(Array(2).fill(['Notice\n', { user, host: '127.0.0.1', port: sshd.port }]));
    });

    it('SendEnv and SetEnv', async () => {
      for (const name of ['SENT_A', 'SENT_B', 'SET']) vi.stubEnv(name, name);
      onTestFinished(() => void vi.unstubAllEnvs());
      await expectAlike('SENT_A..own\n', () => admit() ?? config(['SendEnv *_A SET', 'SetEnv SET=own'])(), {
        ...NEW_ONLY,
        command: 'echo $SENT_A.$SENT_B.$SET',
      });
    });

    it.each([
      ['RekeyLimit 64K', /(?:SSH2_MSG_NEWKEYS received.*){2}/s, true],
      ['PubkeyAuthentication host-bound', /method publickey-hostbound/, true],
      ['PubkeyAuthentication unbound', /method publickey-hostbound/, false],
    ])('%s', async (line, sign, isLogged) => {
      for (const name of NEW_ONLY.programs) {
        const start = sshd.readLog().length;
        await expectAlike('y\n'.repeat(500_000), () => admit() ?? config([line])(), {
          programs: [name],
          command: 'yes | head -n 500000; sleep 0.2',
        });
        expect(sign.test(sshd.readLog().slice(start)), name).toBe(isLogged);
      }
    });
  });
});

it('a round with no prompts reaches the caller', async () => {
  const port = await serveSsh((context) =>
    context.method === 'keyboard-interactive'
      ? context.prompt([], 'Sign in', 'Open this address', () => context.accept())
      : context.reject(),
  );
  const keyboardInteractive = vi.fn(() => []);
  await expectAlike('in\n', () => configFor(port), { programs: ['connect'], options: { keyboardInteractive } });
  expect(keyboardInteractive.mock.calls).toMatchObject([[{ port, instructions: 'Open this address', prompts: [] }]]);
});

it.each([{ client: {} }, { verifyHost: () => true }, { forwards: 'yes' }, { ProxyJump: 'x' }])(
  'the option %o is refused',
  async (options) => {
    expect((await failureOf(connect('prod', { configFile: 'none', ...options }))).code).toBe('invalid-argument');
  },
);
