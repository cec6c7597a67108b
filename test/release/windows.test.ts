import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { fixture } from '#test/fixtures';
import { scratchFile, scratchPath } from '#test/scratch';
import { useSshd } from '#test/sshd';
import { describeWith, run, tryRun } from '#test/tools';
import { describeWithConda, fromCondaForge } from './conda.js';
import { consumerWith, PASSED, VISITED, withVisit } from './consumer.js';

const CLI = 'node_modules/@sshwire/cli/dist/main.js';

describeWithConda("Windows' Node", () => {
  describeWith(['wine', 'ssh-keygen', 'sshd'], 'under Wine', () => {
    const env = { WINEPREFIX: scratchPath('wine'), WINEDLLOVERRIDES: 'mscoree,mshtml=', WINEDEBUG: '-all' };
    const sshd = useSshd({ lines: ['Subsystem sftp internal-sftp'] });
    const consumer = {};
    let nodeExe = '';

    /** Under Wine, Node cannot use Linux's pipes as standard streams, so they are files. */
    function wine(args, moreEnv) {
      const [stdin, stdout, stderr] = [1, 2, 3].map(() => scratchFile(''));
      const stdio = [openSync(stdin, 'r'), openSync(stdout, 'w'), openSync(stderr, 'w')];
      const child = spawn('wine', args, { cwd: consumer.folder, stdio, env: { ...process.env, ...env, ...moreEnv } });
      stdio.forEach(closeSync);
      const printed = () => readFileSync(stdout, 'utf8');
      const ended = new Promise((resolve) =>
        child.on('exit', (status) => resolve({ status, stdout: printed(), stderr: readFileSync(stderr, 'utf8') })),
      );
      return { child, printed, ended };
    }
    const sshwire = (...args) => wine([nodeExe, CLI, ...args]).ended;
    const succeeds = async (...args) => expect(await sshwire(...args)).toMatchObject({ status: 0 });
    const pathOf = (name) => join(consumer.folder, name);

    beforeAll(async () => {
      Object.assign(consumer, consumerWith());
      nodeExe = join(fromCondaForge('nodejs=20.20', '--platform', 'win-64'), 'node.exe');
      await wine(['winecfg', '-v', 'win10']).ended;
    });
    // It ends only the processes of this prefix.
    afterAll(() => tryRun('wineserver', ['--kill'], { env }));

    it('passes the smoke suite', async () => {
      expect((await wine([nodeExe, '-p', 'process.platform']).ended).stdout.trim()).toBe('win32');
      expect((await wine([nodeExe, 'main.js']).ended).stdout.trim()).toBe(PASSED);
    });

    it('runs a command on sshd', async () => {
      withVisit(consumer, sshd);
      expect((await wine([nodeExe, 'visit-main.js']).ended).stdout.trim()).toBe(VISITED);
    });

    it('writes a key, replaces it only when told to, and changes its passphrase', async () => {
      const publicHalf = (passphrase) =>
        run('ssh-keygen', ['-yP', passphrase, '-f', scratchFile(readFileSync(pathOf('id')))]);
      await succeeds('generate', '-o', 'id', '--no-passphrase');
      const first = publicHalf('');
      expect(await sshwire('generate', '-o', 'id', '--no-passphrase')).toMatchObject({ status: 1 });
      expect(publicHalf('')).toBe(first);
      await succeeds('generate', '-o', 'id', '--no-passphrase', '--force');
      expect(publicHalf('')).not.toBe(first);
      consumer.write('secret', 'pässword\r\n');
      await succeeds('passphrase', 'id', '--new-passphrase-file', 'secret');
      expect(publicHalf('pässword')).toBe(readFileSync(pathOf('id.pub'), 'utf8'));
      expect(readdirSync(consumer.folder).filter((name) => name.startsWith('.id'))).toEqual([]);
    });

    it('edits known_hosts, signs, certifies and revokes', async () => {
      for (const name of ['ed25519', 'ed25519.pub', 'ca', 'message']) consumer.write(name, fixture(name));
      for (const host of ['one.example', 'two.example'])
        await succeeds('known-hosts', 'add', '-f', 'hosts', host, 'ed25519.pub');
      await succeeds('known-hosts', 'hash', '-f', 'hosts');
      await succeeds('known-hosts', 'remove', '-f', 'hosts', 'one.example');
      const isKnown = (host) => tryRun('ssh-keygen', ['-F', host, '-f', pathOf('hosts')]).status === 0;
      expect(['one.example', 'two.example'].map(isKnown)).toEqual([false, true]);
      await succeeds('sign', '-f', 'ed25519', '-n', 'file', 'message');
      expect(readFileSync(pathOf('message.sig'), 'utf8')).toBe(fixture('ed25519.sig'));
      await succeeds('cert', 'issue', '--ca', 'ca', '-I', 'me', '-n', 'alice', '-V', '+1h', 'ed25519.pub');
      expect(run('ssh-keygen', ['-Lf', pathOf('ed25519-cert.pub')])).toContain('alice');
      await succeeds('krl', 'create', '-o', 'krl', 'ed25519.pub');
      expect(tryRun('ssh-keygen', ['-Qf', pathOf('krl'), pathOf('ed25519.pub')]).stdout).toContain('REVOKED');
    });

    it('serves an agent on a named pipe, and signs through it', async () => {
      const pipe = String.raw`\\.\pipe\sshwire-${randomUUID()}`;
      const agent = wine([nodeExe, CLI, 'agent', 'serve', '--socket', pipe]);
      onTestFinished(async () => {
        agent.child.kill();
        await agent.ended;
      });
      await expect.poll(agent.printed, { timeout: 60_000 }).toContain(pipe);
      for (const name of ['rsa', 'rsa.pub', 'message']) consumer.write(name, fixture(name));
      const withAgent = (...args) => wine([nodeExe, CLI, ...args], { SSH_AUTH_SOCK: pipe }).ended;
      expect(await withAgent('agent', 'add', 'rsa')).toMatchObject({ status: 0 });
      expect((await withAgent('agent', 'list')).stdout).toContain(fixture('rsa.fingerprints').split(' ')[1]);
      consumer.write('rsa', '');
      expect((await withAgent('sign', '-f', 'rsa.pub', '-n', 'file', '-o', '-', 'message')).stdout).toBe(
        fixture('rsa.sig'),
      );
    });
  });
});
