import { mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { bodyOf, toHex } from '#test/bytes';
import { fixture, fixturePath } from '#test/fixtures';
import { scratchFile, scratchPath } from '#test/scratch';
import { sshwireOnTerminal } from '#test/terminal';
import { describeWith, run, sshwire } from '#test/tools';

const unlocking = ['--passphrase-file', fixturePath('passphrase')];
const read = (file) => readFileSync(file, 'utf8');
const modeOf = (file) => statSync(file).mode & 0o777;
const publicKeyOf = (file, passphrase) => run('ssh-keygen', ['-y', '-P', passphrase, '-f', file]);
const fingerprintOf = (name) => fixture(`${name}.fingerprints`).split(' ')[1];

describe('inspect and fingerprint', () => {
  it.each(['ed25519', 'ed25519.locked', 'ed25519.ppk.locked'])('%s needs no passphrase', (file) => {
    expect(JSON.parse(sshwire(['inspect', '--json', fixturePath(file)]).stdout)).toMatchObject({
      kind: 'private-key',
      fingerprint: fingerprintOf('ed25519'),
    });
    expect(sshwire(['fingerprint', fixturePath(file)]).stdout).toContain(`256 ${fingerprintOf('ed25519')} `);
  });

  it.each([
    JSON.stringify({ public: fixture('ed25519.pub'), private: fixture('ed25519') }),
    (fixture('ed25519.pub') + fixture('ed25519')).replaceAll('\n', ' '),
  ])('%#: a private key on the line of a public key is not its comment', (input) => {
    const findings = sshwire(['inspect', '--json', '-'], { input })
      .stdout.trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(findings).toMatchObject(
      ['public-key', 'private-key'].map((kind) => ({ kind, comment: 'ed25519@example.com' })),
    );
  });

  it('encrypted PEM shows its key only with the passphrase', () => {
    const file = fixturePath('rsa.pem.locked');
    expect(JSON.parse(sshwire(['inspect', '--json', file]).stdout)).toMatchObject({
      encrypted: true,
      fingerprint: null,
    });
    expect(sshwire(['fingerprint', file])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('--passphrase-file'),
    });
    for (const command of ['inspect', 'fingerprint'])
      expect(sshwire([command, ...unlocking, file]).stdout).toContain(fingerprintOf('rsa'));
  });

  it.each([
    ['ed25519', -90],
    ['rsa.pem', -20],
    ['dsa.pkcs8', -10],
    ['rsa.sshcom', -20],
  ])('--explain withholds the secret of %s', (file, offset) => {
    const secret = toHex(bodyOf(fixture(file)).subarray(offset).subarray(0, 8));
    const { stdout } = sshwire(['inspect', '--explain', '--json', fixturePath(file)]);
    expect(stdout).toContain('"hex":null');
    expect(stdout).not.toContain(secret);
  });
});

describeWith(['ssh-keygen'], 'writing keys', () => {
  it('generate makes a private pair, and replaces nothing without --force', () => {
    const file = scratchPath();
    const args = ['generate', '-o', file, '-C', 'me', '-a', '2', '--new-passphrase-file', scratchFile('sécret\r\n')];
    expect(sshwire(args).status).toBe(0);
    const first = read(`${file}.pub`);
    expect([publicKeyOf(file, 'sécret'), modeOf(file)]).toEqual([first, 0o600]);
    expect([sshwire(args).status, read(`${file}.pub`)]).toEqual([1, first]);
    expect(sshwire([...args, '--force']).status).toBe(0);
    expect(publicKeyOf(file, 'sécret')).not.toBe(first);
  });

  it('a failure or a slip of the hand leaves the private key whole', () => {
    const file = scratchFile(fixture('ed25519'));
    mkdirSync(`${file}.pub`);
    expect(sshwire(['generate', '--force', '--no-passphrase', '-o', file]).status).toBe(1);
    expect(sshwire(['public', '--force', '-o', file, file]).status).toBe(1);
    expect(read(file)).toBe(fixture('ed25519'));
  });

  it('generate warns of a weak size, and names the sizes that a type has', () => {
    const generate = (...args) => sshwire(['generate', '--no-passphrase', '-o', scratchPath(), ...args]);
    expect(generate('-t', 'rsa', '-b', '1024')).toMatchObject({ status: 0, stderr: expect.stringContaining('weak') });
    expect(generate('-t', 'ecdsa', '-b', '255').stderr).toContain('256, 384 or 521');
  });

  it('generate fails at once without a terminal or a choice', () => {
    const file = scratchPath();
    expect(sshwire(['generate', '-o', file])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('--no-passphrase'),
    });
    expect(readdirSync(dirname(file))).toEqual([]);
  });

  it('public prints what ssh-keygen -y does', () => {
    expect(sshwire(['public', ...unlocking, fixturePath('rsa.ppk2.locked')]).stdout).toBe(
      publicKeyOf(scratchFile(fixture('rsa')), ''),
    );
  });

  it('convert keeps a key encrypted unless told', () => {
    const [kept, plain] = [scratchPath(), scratchPath()];
    const args = ['convert', '--to', 'openssh', ...unlocking, fixturePath('ed25519.ppk.locked'), '-o'];
    sshwire([...args, kept]);
    sshwire([...args, plain, '--no-passphrase']);
    expect(() => publicKeyOf(kept, '')).toThrow();
    expect([publicKeyOf(kept, 'correct horse'), publicKeyOf(plain, '')]).toEqual(Array(2).fill(fixture('ed25519.pub')));
    expect(modeOf(kept)).toBe(0o600);
    expect(sshwire([...args, scratchPath(), '--new-passphrase-file', scratchFile('\n')]).status).toBe(1);
    expect(sshwire([...args, scratchPath(), '--new-passphrase-file', kept, '--no-passphrase']).status).toBe(2);
  });

  it('passphrase changes a key in place', () => {
    const file = scratchFile(fixture('rsa.pem.locked'));
    expect(sshwire(['passphrase', ...unlocking, '--new-passphrase-file', scratchFile('another\n'), file]).status).toBe(
      0,
    );
    expect(fixture('rsa.pub')).toContain(publicKeyOf(file, 'another').trim());
    expect(read(file)).toContain('BEGIN RSA PRIVATE KEY');
  });

  it.each([
    ['a wrong passphrase', fixture('ed25519.locked'), /wrong/],
    ['a title in dashes', `---- prod key ----\n${fixture('ed25519')}`, /would be lost/],
    ['a certificate beside the key', fixture('p256.pem') + fixture('x509.pem'), /would be lost/],
    ['other settings around the key', `A=1\nKEY="${fixture('p256.pem')}"\n`, /would be lost/],
  ])('passphrase leaves the file whole after %s', (_, text, reason) => {
    const file = scratchFile(text);
    expect(sshwire(['passphrase', '--passphrase-file', scratchFile('no'), '--no-passphrase', file])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(reason),
    });
    expect([read(file), readdirSync(dirname(file))]).toEqual([text, ['file']]);
  });
});

describeWith(['script', 'ssh-keygen'], 'on a terminal', () => {
  it('asks without echo, forgives a typing error, and asks twice for a new passphrase', async () => {
    const file = scratchFile(fixture('ed25519.locked'));
    const { status, screen } = await sshwireOnTerminal(
      ['passphrase', file],
      [
        ['Passphrase for', 'oops\r'],
        ['Passphrase for', 'correct pony\x17horsé\x7f\x1b[De\rzebra\r'],
        ['same again', 'zerba\r'],
        ['They differ', 'zebra\r'],
        ['same again', 'zebra\r'],
      ],
    );
    expect(status).toBe(0);
    expect(screen).not.toMatch(/oops|hors|zebra/);
    expect(publicKeyOf(file, 'zebra')).toBe(fixture('ed25519.pub'));
  });

  it('Ctrl-C at a prompt ends the command by its signal', async () => {
    const { status } = await sshwireOnTerminal(['public', fixturePath('ed25519.locked')], [['Passphrase for', '\x03']]);
    expect(status).toBe(130);
  });

  it('uses colour, unless NO_COLOR is set', async () => {
    const args = ['inspect', fixturePath('rsa')];
    expect((await sshwireOnTerminal(args)).screen).toContain('\x1b[1m');
    expect((await sshwireOnTerminal(args, [], { NO_COLOR: '1' })).screen).not.toContain('\x1b');
  });
});
