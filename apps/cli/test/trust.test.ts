import { execFile } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { certifyWithSshKeygen } from '#test/certificates';
import { fixture, fixturePath } from '#test/fixtures';
import { lineOf } from '#test/issuing';
import { scratchFile, scratchPath } from '#test/scratch';
import { cliPath, describeWith, run, sshwire, tryRun } from '#test/tools';

const read = (file) => readFileSync(file, 'utf8');

describeWith(['ssh-keygen'], 'cert issue', () => {
  const listing = (line) => run('ssh-keygen', ['-L', '-f', '-'], { input: line });
  const issue = (key, ...args) => sshwire(['cert', 'issue', '-s', fixturePath('ca'), '-I', 'id', ...args, key]);

  it('takes the flags of ssh-keygen to the same effect', () => {
    const key = scratchFile(fixture('rsa.pub'), 'id.pub');
    const args =
      '-n a,b -z 7 -V 20250101:forever -O no-pty -O no-x11-forwarding -O force-command=ls -O source-address=::1 -O extension:a@b=c'.split(
        ' ',
      );
    expect(issue(key, ...args).status).toBe(0);
    expect(listing(read(key.replace('.pub', '-cert.pub')))).toBe(
      listing(certifyWithSshKeygen('ca', fixture('rsa.pub'), args)),
    );
    expect(issue(key, ...args).stderr).toContain('--force');
  });

  it.each([
    '-n a',
    '-V +1h',
    '-n a -V tomorrow',
    '-n a -V +1h -O no-ptty',
    '-n a -V +1h -V +9w',
    '-n a -V +1h -O force-command=a -O force-command=b',
    '-n a -V +1h -O source-address=192.0.2.1/8',
  ])('%s is wrong usage', (args) => {
    expect(issue('-', ...args.split(' ')).status).toBe(2);
  });
});

describe('cert verify', () => {
  const verify = (args) =>
    sshwire(['cert', 'verify', '--ca', fixturePath('ca.pub'), ...args.split(' '), fixturePath('rsa-cert.pub')]);

  it('prints what must be applied', () => {
    expect(verify('-n alice --enforce force-command')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('force-command "/bin/true"'),
    });
    expect(JSON.parse(verify('-n alice --enforce force-command --json').stdout)).toMatchObject({
      forceCommand: '/bin/true',
      permissions: { pty: true },
    });
  });

  it.each([
    ['-n alice', /force-command/],
    ['-n bob', /not among/],
    ['-n alice -h', /not a host/],
    ['-n alice --at 21000101Z', /expired/],
    [`-n alice --krl ${fixturePath('rsa.pub')}`, /revoked/],
  ])('%#: refuses with the reason', (args, reason) => {
    expect(verify(args)).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(reason) });
  });
});

describeWith(['ssh-keygen'], 'known-hosts', () => {
  it('adds, hashes, finds and removes, keeping the mode and the other lines', () => {
    const original = `# note\n*.example ${lineOf('rsa')}\n`;
    const file = scratchFile(original);
    chmodSync(file, 0o640);
    const command = (verb, ...args) => sshwire(['known-hosts', verb, '-f', file, ...args]);
    expect(command('add', '-p', '2222', 'host', fixturePath('ed25519.pub')).status).toBe(0);
    expect(command('add', '[host]:2222', fixturePath('ca.pub'))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('line 3 has another key'),
    });
    expect(command('hash').status).toBe(0);
    expect(read(file)).not.toContain('host');
    expect(command('find', '[host]:2222').stdout).toBe(
      run('ssh-keygen', ['-F', '[host]:2222', '-f', file]).replace(' \n', '\n'),
    );
    expect(
      ['ed25519.pub', 'ca.pub'].map((key) => command('find', '[host]:2222', '--key', fixturePath(key)).status),
    ).toEqual([0, 1]);
    expect([command('remove', '[host]:2222').status, command('find', '[host]:2222').status]).toEqual([0, 1]);
    expect([read(file), statSync(file).mode & 0o777, readdirSync(dirname(file))]).toEqual([
      original,
      0o640,
      ['file', 'file.old'],
    ]);
  });

  it('loses no line when several add at once', async () => {
    const file = scratchPath();
    const hosts = ['a', 'b', 'c', 'd', 'e', 'f'];
    await Promise.all(
      hosts.map((host) =>
        promisify(execFile)(process.execPath, [cliPath, 'known-hosts', 'add', '-f', file, host, fixturePath('ca.pub')]),
      ),
    );
    expect(read(file).match(/^\w/gm).sort()).toEqual(hosts);
  });
});

it('a list of keys to revoke or trust has every line understood', () => {
  const [specification, mended] = [scratchFile(`serial: 5\n${lineOf('rsa')}`), scratchFile(`- ${lineOf('ca')}`)];
  expect(sshwire(['krl', 'create', '-o', scratchPath(), specification])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('line 1'),
  });
  expect(
    sshwire([
      'cert',
      'verify',
      '--ca',
      mended,
      '-n',
      'alice',
      '--enforce',
      'force-command',
      fixturePath('rsa-cert.pub'),
    ]).status,
  ).toBe(1);
});

describeWith(['ssh-keygen'], 'krl', () => {
  it('creates, updates, checks and inspects a list that ssh-keygen reads', () => {
    const file = scratchPath();
    const keys = ['rsa.pub', 'p256.pub', 'p256-cert.pub'].map(fixturePath);
    expect(sshwire(['krl', 'create', '-o', file, keys[0]]).status).toBe(0);
    expect(sshwire(['krl', 'create', '-o', file]).status).toBe(1);
    expect(
      sshwire([
        'krl',
        'create',
        '-o',
        file,
        '--update',
        '--ca',
        fixturePath('ca.pub'),
        '--serial',
        '5-9',
        '--key-id',
        'p256 id',
      ]).status,
    ).toBe(0);
    const verdicts = ({ status, stdout }) => [status, stdout.match(/\w+$/gm)];
    for (const result of [
      sshwire(['krl', 'check', '-f', file, ...keys]),
      tryRun('ssh-keygen', ['-Q', '-f', file, ...keys]),
    ]) {
      expect(verdicts(result)).toEqual([1, ['REVOKED', 'ok', 'REVOKED']]);
    }
    expect(sshwire(['krl', 'check', '-f', file, keys[1]]).status).toBe(0);
    expect(JSON.parse(sshwire(['inspect', '--json', file]).stdout)).toMatchObject({
      kind: 'krl',
      version: '2',
      keyCount: 1,
      certificates: [{ serialCount: '5', keyIdCount: 1 }],
    });
  });
});

describe('inspect', () => {
  it.each([
    [
      'file',
      `no-pty,expiry-time="20010101" ${lineOf('rsa')}`,
      {
        format: 'authorized_keys',
        options: 'no-pty,expiry-time="20010101"',
        warnings: [expect.stringContaining('expired')],
      },
    ],
    ['authorized_keys', lineOf('dsa'), { format: 'authorized_keys', warnings: [expect.stringContaining('weak')] }],
    ['file', `a.example,b ${lineOf('rsa')}`, { format: 'known_hosts', hosts: ['a.example', 'b'] }],
    [
      'file',
      `*@example.com cert-authority ${lineOf('ca')}`,
      { format: 'allowed_signers', signers: ['*@example.com'], options: 'cert-authority' },
    ],
  ])('%#: recognises a trust file, and points out its bad line', (name, line, finding) => {
    const { status, stdout, stderr } = sshwire(['inspect', '--json', scratchFile(`${line}\nnonsense\n`, name)]);
    expect(JSON.parse(stdout)).toMatchObject(finding);
    expect([status, stderr]).toEqual([1, expect.stringContaining('(line 2)')]);
  });
});
