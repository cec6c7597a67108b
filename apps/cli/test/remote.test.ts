import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import {
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { lineOf } from '#test/issuing';
import { tryRunAsync } from '#test/network';
import { scratchFile, scratchPath } from '#test/scratch';
import { contentsOf, folderWith } from '#test/sftp';
import { configFor, keyFile } from '#test/ssh-configs';
import { serveSsh } from '#test/ssh2-server';
import { useSshd } from '#test/sshd';
import { sshwireOnTerminal } from '#test/terminal';
import { cliPath, describeWith, run, sshwire } from '#test/tools';

describeWith(['sshd', 'ssh', 'ssh-keyscan', 'script'], 'with sshd', () => {
  const sshd = useSshd({
    lines: ['Subsystem sftp internal-sftp', `HostKey ${keyFile('rsa')}`, `HostKey ${keyFile('ed25519')}`],
  });
  const flags = (key = 'ed25519', known = undefined) => ['-F', configFor(sshd.port, [], known), '-i', keyFile(key)];
  beforeAll(() => sshd.trust({ keys: lineOf('ed25519') }));

  it('run passes input, output and status through', () => {
    const input = randomBytes(3_000_000);
    const { status, stdout, stderr } = sshwire(
      ['run', ...flags(), 'prod', 'cat;', 'echo', '-n', 'err', '>&2;', 'exit 7'],
      { input, encoding: 'buffer' },
    );
    expect([status, stdout.equals(input), String(stderr)]).toEqual([7, true, 'err']);
    expect(sshwire(['run', ...flags(), 'prod', 'kill -KILL $$'])).toMatchObject({
      status: 255,
      stderr: expect.stringContaining('KILL'),
    });
  });

  it('run ends with the command, although its input stays open', async () => {
    const child = spawn(process.execPath, [cliPath, 'run', ...flags(), 'prod', 'true']);
    expect(await once(child, 'exit')).toEqual([0, null]);
  });

  it('run takes several keys and settings', () => {
    const file = scratchFile('');
    const settings = ['-o', 'StrictHostKeyChecking=accept-new', '-o', `UserKnownHostsFile ${file} ${scratchPath()}`];
    expect(sshwire(['run', ...flags('p384', ''), '-i', keyFile('ed25519'), ...settings, 'prod', 'true']).status).toBe(
      0,
    );
    expect(readFileSync(file, 'utf8')).toContain(`${sshd.port}`);
  });

  it.each([
    [() => flags('ed25519', ''), 'no terminal to ask'],
    [() => flags('ed25519.locked'), 'it is encrypted'],
    [() => [...flags(), '-o', 'ProxyCommand=cat -u'], '--allow-commands'],
  ])('without a terminal, run fails at once (%#)', (given, cause) => {
    expect(sshwire(['run', ...given(), 'prod', 'true'])).toMatchObject({
      status: 255,
      stderr: expect.stringContaining(cause),
    });
  });

  it('in a terminal, run asks about a new host and for a passphrase', async () => {
    const args = ['run', ...flags('ed25519.locked', ''), 'prod', 'echo done'];
    expect((await sshwireOnTerminal(args, [['(yes/no)', 'y\r']])).status).toBe(255);
    const { status, screen } = await sshwireOnTerminal(args, [
      ['(yes/no)', 'yes\r'],
      ['Passphrase', 'correct horse\r'],
    ]);
    expect([status, screen]).toEqual([0, expect.stringMatching(/\(yes\/no\) yes\r\nPassphrase for \S+ \r\ndone\r\n$/)]);
  });

  it('copy goes both ways, into a folder, and replaces only when told to', () => {
    const [file, there, back] = [scratchFile('one', 'a b'), dirname(scratchPath()), scratchPath()];
    const copy = (...args) => sshwire(['copy', ...flags(), ...args]);
    expect(copy(file, `prod:${there}`).status).toBe(0);
    writeFileSync(file, 'two');
    expect(copy(file, `prod:${there}`)).toMatchObject({ status: 1, stderr: expect.stringContaining('--force') });
    expect(copy(`prod:${there}/a b`, back).status).toBe(0);
    expect(copy('--force', file, `prod:${there}`).status).toBe(0);
    expect([readFileSync(back, 'utf8'), readFileSync(join(there, 'a b'), 'utf8')]).toEqual(['one', 'two']);
    expect(copy(file, back).stderr).toContain('HOST:PATH');
    expect(copy(`prod:${there}/missing`, scratchPath()).stderr).toContain(`${there}/missing`);
  });

  it.each([
    ['prod:', ''],
    ['', 'prod:'],
  ])('copy from %j to %j takes a .. after a link as the system does', (from, to) => {
    const folder = folderWith({ 'far/in/': '', 'far/out/': '', 'out/': '' });
    symlinkSync('far/in', join(folder, 'link'));
    sshwire(['copy', ...flags(), from + scratchFile('one', 'a'), `${to}${folder}/link/../out`]);
    expect(contentsOf(folder)).toEqual({ 'far/in/': '', 'far/out/a': 'one', 'out/': '', link: 'special' });
  });

  it('copy --in-place keeps the file itself, and so its other names', () => {
    const folder = folderWith({ a: 'old' });
    linkSync(join(folder, 'a'), join(folder, 'b'));
    sshwire(['copy', '--force', '--in-place', ...flags(), scratchFile('new'), `prod:${folder}/a`]);
    expect(contentsOf(folder)).toEqual({ a: 'new', b: 'new' });
  });

  it.each([
    [(file) => [`${file}.missing`, `prod:${file}`], '.missing: there is no such file'],
    [(file) => [`prod:${file}`, `${file}/below`], '/below: '],
    [() => ['', 'prod:'], 'a path is empty'],
    [(file) => [file, 'sftp://prod/a'], 'not as a URL'],
  ])('copy names a slip (%#)', (paths, cause) => {
    expect(sshwire(['copy', ...flags(), ...paths(scratchFile(''))])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(cause),
    });
  });

  it('copy -rp takes a folder with its times, and names what it leaves out', () => {
    const [folder, target] = [scratchPath('tree'), dirname(scratchPath())];
    mkdirSync(join(folder, 'inner'), { recursive: true });
    writeFileSync(join(folder, 'inner/file'), 'deep');
    utimesSync(join(folder, 'inner/file'), 1000, 1000);
    symlinkSync('inner', join(folder, 'link'));
    expect(sshwire(['copy', ...flags(), `prod:${folder}`, target])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(' -r'),
    });
    expect(sshwire(['copy', '-rp', ...flags(), `prod:${folder}/`, target])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('link'),
    });
    expect(statSync(join(target, 'tree/inner/file'))).toMatchObject({ size: 4, mtimeMs: 1_000_000 });
  });

  it('copy shows a bar, and leaves no file after Ctrl-C', async () => {
    const [file, target] = [scratchFile(''), scratchPath()];
    truncateSync(file, 2 ** 32);
    const { status } = await sshwireOnTerminal(['copy', ...flags(), `prod:${file}`, target], [['] ', '\x03']]);
    expect([status, readdirSync(dirname(target))]).toEqual([130, []]);
  });

  it("known-hosts scan prints ssh-keyscan's lines", () => {
    const sorted = (text) =>
      text
        .split('\n')
        .filter((line) => /^[^#]/.test(line))
        .sort();
    const args = ['-p', `${sshd.port}`, '127.0.0.1'];
    const lines = sorted(sshwire(['known-hosts', 'scan', ...args]).stdout);
    expect([lines.length, lines]).toEqual([3, sorted(run('ssh-keyscan', args))]);
  });
});

describeWith(['script'], 'a password', () => {
  it('is asked for in a terminal, and nowhere else', async () => {
    const port = await serveSsh((context) =>
      context.password === 'secret' ? context.accept() : context.reject(['password']),
    );
    const args = ['run', '-F', configFor(port), 'al@prod', 'x'];
    expect(await sshwireOnTerminal(args, [['Password', 'secret\r']])).toEqual({
      status: 0,
      screen: 'Password for al@127.0.0.1: \r\nin\r\n',
    });
    expect((await tryRunAsync(process.execPath, [cliPath, ...args])).stderr).toContain(
      'password: there is no terminal',
    );
  });
});

it('known-hosts scan refuses a port that cannot be', () => {
  expect(sshwire(['known-hosts', 'scan', '-p', '99999', '127.0.0.1']).stderr).toContain('not a port from 1 to 65535');
});

it('the commands that do not connect load none of the client', () => {
  const holdsClient = (file) => readFileSync(join(dirname(cliPath), file), 'utf8').includes('SSH-2.0-sshwire');
  expect(['main.js', 'network.js'].map(holdsClient)).toEqual([false, true]);
});
