import { lstatSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createAuthenticator } from '#test/authenticator';
import { certifyWithSshKeygen } from '#test/certificates';
import { fixture, fixturePath } from '#test/fixtures';
import { scratchFile, scratchPath } from '#test/scratch';
import { describeWith, run, sshwire } from '#test/tools';

describe('usage', () => {
  it('has help with examples, and a version', () => {
    expect(sshwire(['--help'])).toMatchObject({ status: 0, stdout: expect.stringContaining('Examples:') });
    expect(sshwire(['inspect', '--help']).stdout).toContain('sshwire inspect --json');
    expect(sshwire(['--version']).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  });

  it.each([[], ['nonsense'], ['inspect'], ['fingerprint', '-E', 'crc', 'x'], ['convert', 'x']])(
    '%#: wrong usage is status 2',
    (...args) => {
      expect(sshwire(args)).toMatchObject({ status: 2, stdout: '' });
    },
  );
});

describe('inspect', () => {
  it('says that a valid signature is not trust, without colour in a pipe', () => {
    const { status, stdout } = sshwire(['inspect', fixturePath('ed25519-cert.pub')]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/user certificate[\s\S]*Principals +alice\n +deploy[\s\S]*not trust/);
    expect(stdout).not.toContain('\x1b');
  });

  it('goes on after a bad file, and ends with status 1', () => {
    const missing = scratchPath();
    const { status, stdout, stderr } = sshwire(['inspect', '--json', missing, '-'], { input: fixture('rsa.pub') });
    expect([status, stderr]).toEqual([1, `${missing}: there is no such file or folder\n`]);
    expect(JSON.parse(stdout)).toMatchObject({
      file: '-',
      kind: 'public-key',
      format: 'openssh',
      type: 'ssh-rsa',
      bits: 2048,
      comment: 'rsa@example.com',
    });
  });

  it('explains each field with its offset and bytes', () => {
    expect(sshwire(['inspect', '--explain', fixturePath('rsa.pub')]).stdout).toMatch(
      / 11 +7 {2}00 00 00 03 01 00 01 +exponent\n/,
    );
  });
});

describeWith(['ssh-keygen'], 'fingerprint', () => {
  const bare = (name) => fixture(`${name}.pub`).split(' ').slice(0, 2).join(' ');

  it.each([
    [[], ['-l']],
    [
      ['-E', 'md5'],
      ['-l', '-E', 'md5'],
    ],
    [
      ['--randomart', '-E', 'sha512'],
      ['-lv', '-E', 'sha512'],
    ],
  ])('%j prints what ssh-keygen %j prints', (ours, theirs) => {
    const token = createAuthenticator('ed25519');
    const lines = [
      bare('p256'),
      '# a remark',
      '',
      fixture('rsa.pub'),
      fixture('p521-cert.pub'),
      token.line,
      createAuthenticator('ecdsa').line,
      certifyWithSshKeygen('ca', token.line),
      `from="a b",no-pty ${fixture('ed25519.pub')}`,
      `host.example,192.0.2.1 ${bare('p384')}`,
      `@revoked * ${bare('rsa')}`,
      `  ${bare('ed25519')}  Zoë's  \x1b laptop`,
    ];
    const file = scratchFile(`${lines.join('\n')}\n`);
    expect(sshwire(['fingerprint', ...ours, file])).toEqual({
      status: 0,
      stdout: run('ssh-keygen', [...theirs, '-f', file]),
      stderr: '',
    });
  });
});

describe('convert', () => {
  const toSpki = ['convert', '--to', 'spki', fixturePath('rsa.pub')];

  it('prints the other format', () => {
    expect(sshwire(toSpki).stdout).toBe(fixture('rsa.spki'));
  });

  it('keeps a certificate a certificate', () => {
    const block = sshwire(['convert', '--to', 'rfc4716', fixturePath('rsa-cert.pub')]).stdout;
    expect(sshwire(['convert', '--to', 'openssh', '-'], { input: block }).stdout).toBe(fixture('rsa-cert.pub'));
    expect(sshwire(['convert', '--to', 'spki', '-'], { input: block })).toMatchObject({ status: 1, stdout: '' });
  });

  it('replaces a file only with --force, through a link, and leaves nothing beside it', () => {
    const [file, link] = [scratchFile('old'), scratchPath()];
    symlinkSync(file, link);
    expect(sshwire([...toSpki, '-o', link])).toMatchObject({ status: 1, stderr: expect.stringContaining('--force') });
    expect(readFileSync(file, 'utf8')).toBe('old');
    expect(sshwire([...toSpki, '-o', link, '--force']).status).toBe(0);
    expect(readFileSync(file, 'utf8')).toBe(fixture('rsa.spki'));
    expect(lstatSync(link).isSymbolicLink()).toBe(true);
    expect([file, link].flatMap((path) => readdirSync(dirname(path)))).toEqual(['file', 'file']);
  });
});
