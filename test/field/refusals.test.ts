import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { dirname } from 'node:path';
import { formatCertificate, parseCertificate } from '@sshwire/certs';
import { formatPublicKey, parsePublicKey } from '@sshwire/keys';
import { parsePrivateKey } from '@sshwire/private-keys';
import { parseMessageSignature } from '@sshwire/sshsig';
import { parseAuthorizedKeys } from '@sshwire/trust';
import { describe, expect, it } from 'vitest';
import { armour, base64, bodyOf, bytesOf, str } from '#test/bytes';
import { codeOf, errorOf } from '#test/errors';
import { fixture, fixturePath } from '#test/fixtures';
import { issue, lineOf, publicKeyOf } from '#test/issuing';
import { der } from '#test/key-files';
import { scratchFile, scratchPath } from '#test/scratch';
import { cliPath, sshwire } from '#test/tools';

describe('the message names the cause', () => {
  it.each([
    [parsePublicKey, fixture('ed25519'), 'wrong-kind', /is a private key.*\.pub/],
    [parsePublicKey, fixture('ed25519.ppk'), 'wrong-kind', /is a private key/],
    [parsePrivateKey, fixture('rsa.rfc4716'), 'wrong-kind', /is a public key/],
    [parsePublicKey, fixture('rsa-cert.pub'), 'wrong-kind', /is an SSH certificate/],
    [parseMessageSignature, fixture('rsa.pub'), 'wrong-kind', /not an SSH signature/],
    [parseCertificate, fixture('x509.pem'), 'wrong-kind', /X\.509/],
    [parsePublicKey, bodyOf(fixture('x509.pem')), 'wrong-kind', /X\.509/],
    [
      parsePrivateKey,
      armour('PGP PRIVATE KEY BLOCK', [1]).replace('\n-----END', '\n=AbCd\n-----END'),
      'wrong-kind',
      /PGP/,
    ],
    [parsePublicKey, `1024 35 ${'1234567890'.repeat(30)} old`, 'wrong-kind', /SSH-1/],
    [parsePrivateKey, bytesOf('SSH PRIVATE KEY FILE FORMAT 1.1\n\0'), 'wrong-kind', /SSH-1/],
    [parsePublicKey, fixture('rsa.fingerprints').split('\n')[0], 'wrong-kind', /fingerprint/],
    [parsePublicKey, /MD5:\S+/.exec(fixture('rsa.fingerprints'))[0], 'wrong-kind', /fingerprint/],
    [parsePublicKey, `from="x" ${lineOf('rsa')}`, 'wrong-kind', /authorized_keys/],
    ...[7, 10, 100, 101].map((length) => [
      parsePublicKey,
      fixture('rsa.pub').slice(0, length),
      'truncated',
      /cut short.*again/,
    ]),
    [parsePrivateKey, fixture('rsa').slice(0, 500), 'truncated', /no END line/],
    [parsePrivateKey, fixture('rsa').slice(500), 'truncated', /at its start/],
    [parsePrivateKey, fixture('ed25519.ppk').slice(0, 200), 'truncated', /Private-/],
    [parsePrivateKey, `key: ${base64(fixture('ed25519'))}`, 'malformed', /decode it first/],
    [parsePrivateKey, `$ANSIBLE_VAULT;1.1;AES256\n${'6134'.repeat(20)}\n`, 'wrong-kind', /ansible-vault view/],
    [
      parsePublicKey,
      fixture('rsa.pub').replace('AAAAB3', 'AAAAB*3'),
      'malformed',
      /"\*" \(U\+002a\), at its position 6/,
    ],
    [parsePrivateKey, fixture('rsa.pem').replace('MII', 'MII§'), 'malformed', /belong, at its position 4/],
    [parsePublicKey, `${lineOf('ed25519').slice(0, 76)} work`, 'truncated', /space inside its base64, or is cut short/],
    [parsePublicKey, fixture('rsa.pub').replace('ssh-rsa', 'ssh-dss'), 'malformed', /says "ssh-dss".*is "ssh-rsa"/],
    [parsePublicKey, fixture('rsa.pub') + fixture('p256.pub'), 'malformed', /several keys.*line 2/],
    [parsePrivateKey, fixture('rsa') + fixture('p256.pem'), 'malformed', /several keys/],
    [parsePublicKey, ' \n', 'malformed', /empty/],
    [parsePublicKey, undefined, 'invalid-argument', /string or a Uint8Array/],
  ])('%#', (parse, input, code, cause) => {
    expect(errorOf(() => parse(input))).toMatchObject({ code, message: expect.stringMatching(cause) });
  });

  it.each([
    [scratchPath(), /no such file/],
    [dirname(scratchPath()), /a folder/],
    [scratchFile(''), /empty/],
  ])('%#: for a file that holds nothing', (file, cause) => {
    for (const command of ['inspect', 'fingerprint', 'public'])
      expect(sshwire([command, file])).toMatchObject({ status: 1, stderr: expect.stringMatching(cause) });
  });
});

describe('limits', () => {
  it.each([
    ['a key file', () => parsePublicKey(`${lineOf('rsa')}${' '.repeat(2 ** 20)}`)],
    ['a line', () => parseAuthorizedKeys(`#${'x'.repeat(2 ** 20)}`)],
    ['the number of lines', () => parseAuthorizedKeys('\n'.repeat(2_000_001))],
    ['an RSA modulus', () => parsePublicKey(der(0x30, der(2, new Uint8Array(2049).fill(1)), der(2, [3])))],
    ['a length prefix', () => parsePublicKey(bytesOf(str('ssh-rsa'), [0xff, 0xff, 0xff, 0xff]))],
  ])('%s', (_, parse) => {
    expect(codeOf(parse)).toBe('limit-exceeded');
  });

  it('DER is never followed deeper than its layout', () => {
    const nested = Array.from({ length: 10_000 }).reduce((inner) => der(0x30, inner), []);
    expect(codeOf(() => parsePrivateKey(armour('PRIVATE KEY', nested)))).toBe('malformed');
  });

  it.each([
    'inspect /dev/zero',
    'fingerprint /dev/zero',
    'fingerprint /dev/urandom',
    'convert --to openssh /dev/zero',
    'known-hosts find -f /dev/zero a',
    `public --passphrase-file /dev/zero ${fixturePath('ed25519.locked')}`,
  ])('%#: endless input ends with one line of error, in a small heap', (command) => {
    const result = sshwire(command.split(' '), { env: { NODE_OPTIONS: '--max-old-space-size=256' } });
    expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(/^\/dev\/.*limit.*\n$/) });
  });

  it.each(['ssh-rsa AAAAB', '-----BEGIN PUBLIC KEY-----'])('an endless list of "%s" ends too', (line) => {
    const script = 'yes -- "$1" | "$2" --max-old-space-size=256 "$3" fingerprint -';
    const { status, stderr } = spawnSync('sh', ['-c', script, 'sh', line, process.execPath, cliPath]);
    expect([status, String(stderr).trimEnd().split('\n').at(-1)]).toEqual([1, expect.stringMatching(/limit of 5,000/)]);
  });

  it('fingerprint streams a list that is larger than its heap', () => {
    const { status, stdout } = sshwire(['fingerprint', '-'], {
      input: fixture('rsa.pub').repeat(100_000),
      env: { NODE_OPTIONS: '--max-old-space-size=24' },
    });
    expect([status, stdout.split('\n').length]).toEqual([0, 100_001]);
  });
});

describe('text stays text', () => {
  const nasty = 'a\x1b[2J\x07\u009b\u202e\u2066z';
  const UNSAFE = /[^\P{Cc}\n]|\p{Bidi_Control}/u;

  it('in every command that shows it, and JSON still gives it back exactly', async () => {
    const request = {
      keyId: `${nasty}\nforged`,
      principals: [nasty],
      comment: nasty,
      criticalOptions: { 'force-command': nasty },
      extensions: { [nasty]: nasty },
    };
    const certificate = scratchFile(formatCertificate(await issue(request)), nasty);
    const hosts = scratchFile(`host,${nasty} ${lineOf('rsa')}${nasty}\n@${nasty} x\n`);
    const commands = [
      ['inspect', '--explain', certificate, hosts, `${certificate}-absent`],
      ['inspect', '--json', certificate],
      ['fingerprint', certificate, hosts],
      ['cert', 'verify', '--ca', fixturePath('ca.pub'), '-n', nasty, '--enforce', 'force-command', certificate],
      ['known-hosts', 'find', '-f', hosts, 'host'],
      ['krl', 'check', '-f', scratchFile(''), certificate],
      [`--${nasty}`],
    ];
    for (const command of commands) {
      const { stdout, stderr } = sshwire(command);
      expect(stdout + stderr).toContain('[2J');
      expect(stdout + stderr).not.toMatch(UNSAFE);
      expect(stdout).not.toMatch(/^forged/m);
    }
    expect(JSON.parse(sshwire(commands[1]).stdout)).toMatchObject({ keyId: request.keyId, file: certificate });
  });

  it('a line break cannot enter a key line', () => {
    expect(codeOf(() => formatPublicKey({ ...publicKeyOf('rsa'), comment: `x\n${lineOf('ca')}` }))).toBe('malformed');
  });

  it('a closed pipe ends the command quietly', async () => {
    const child = spawn(process.execPath, [cliPath, 'fingerprint', scratchFile(fixture('ed25519.pub').repeat(50_000))]);
    const errors = child.stderr.toArray();
    child.stdout.once('data', () => child.stdout.destroy());
    expect([(await once(child, 'exit'))[0], await errors]).toEqual([0, []]);
  });
});
