import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { describePrivateKey, formatPrivateKey } from '@sshwire/private-keys';
import { describe, expect, it } from 'vitest';
import { fixture, fixturePath } from '#test/fixtures';
import { lineOf, privateKeyOf } from '#test/issuing';
import { scratchFile, scratchPath } from '#test/scratch';
import { useSshd } from '#test/sshd';
import { cliPath, describeWith, run, sshwire } from '#test/tools';

const secret = fixturePath('passphrase');
const read = (file) => readFileSync(file, 'utf8');

describeWith(['puttygen', 'openssl', 'ssh-keygen'], 'an edit keeps the key derivation', () => {
  const openers = {
    ppk3: (file) => run('puttygen', [file, '--old-passphrase', secret, '-O', 'private-openssh', '-o', scratchPath()]),
    pkcs8: (file) => run('openssl', ['pkey', '-in', file, '-passin', `file:${secret}`]),
    openssh: (file) => run('ssh-keygen', ['-y', '-P', 'correct horse', '-f', file]),
  };

  it.each([
    ['ppk3', { name: 'argon2d', parameters: { memory: 9216, passes: 2, parallelism: 2 } }],
    ['pkcs8', { name: 'scrypt', parameters: { N: 2048, r: 8, p: 2 } }],
    ['pkcs8', { name: 'pbkdf2-sha1', parameters: { iterations: 700_000 } }],
    ['openssh', { name: 'bcrypt', parameters: { rounds: 25 } }],
  ])('of %s with %j', async (format, kdf) => {
    const file = scratchFile(await formatPrivateKey(privateKeyOf('p256'), { format, passphrase: 'old', kdf }));
    expect(
      sshwire(['passphrase', file, '--passphrase-file', scratchFile('old'), '--new-passphrase-file', secret]).status,
    ).toBe(0);
    expect(describePrivateKey(read(file)).kdf).toEqual(kdf);
    expect(() => openers[format](file)).not.toThrow();
  });
});

it.each([
  ['ed25519.locked', ['--to', 'ppk2'], /bcrypt to ppk2-sha1, which is weaker/],
  ['ed25519.locked', ['--to', 'ppk', '--no-passphrase'], /no longer encrypted/],
  ['ed25519', ['--to', 'pkcs8'], /cannot hold the comment "ed25519@example.com"/],
  ['rsa.pub', ['--to', 'spki'], /cannot hold the comment/],
  ['ed25519', ['--to', 'ppk'], /^$/],
])('convert %s %j says what is lost', (name, flags, remark) => {
  expect(sshwire(['convert', fixturePath(name), '--passphrase-file', secret, ...flags])).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(remark),
  });
});

it.each([['remove', 'a'], ['hash']])('known-hosts %s keeps a .old file', (...command) => {
  const file = scratchFile(`a ${lineOf('rsa')}\n`);
  sshwire(['known-hosts', ...command, '-f', file]);
  expect([read(`${file}.old`), read(file).startsWith('a ')]).toEqual([`a ${lineOf('rsa')}\n`, false]);
});

describeWith(['ssh-keygen'], 'comment', () => {
  const pair = (name, publicName) => {
    const file = scratchFile(fixture(name));
    writeFileSync(`${file}.pub`, fixture(publicName));
    return file;
  };

  it.each(['', '.pub'])('changes both files, given the one ending in %j', (ending) => {
    const file = pair('ed25519.locked', 'ed25519.pub');
    expect(sshwire(['comment', file + ending, 'new one', '--passphrase-file', secret]).status).toBe(0);
    const expected = fixture('ed25519.pub').replace('ed25519@example.com', 'new one');
    expect([run('ssh-keygen', ['-y', '-P', 'correct horse', '-f', file]), read(`${file}.pub`)]).toEqual([
      expected,
      expected,
    ]);
    expect(describePrivateKey(read(file)).encrypted).toBe(true);
  });

  it.each([
    ['ed25519', 'rsa.pub', 'x', /not the public half/],
    ['ed25519', 'ed25519.pub', 'a\nb', /line/],
    ['rsa.pem', 'rsa.pub', 'x', /convert the key/],
    ['ed25519.locked', 'ed25519.pub', 'x', /encrypted/],
  ])('changes neither of %s and %s for %j', (name, publicName, comment, cause) => {
    const file = pair(name, publicName);
    expect(sshwire(['comment', file, comment])).toMatchObject({ status: 1, stderr: expect.stringMatching(cause) });
    expect([read(file), read(`${file}.pub`)]).toEqual([fixture(name), fixture(publicName)]);
  });
});

describeWith(['sshd'], 'authorized-keys', () => {
  const sshd = useSshd();
  const on = (file, command, ...args) => sshwire(['authorized-keys', command, '-f', file, ...args]);
  const key = fixturePath('ed25519.pub');

  it('adds once, on a line of its own, and removes', () => {
    const file = scratchFile(`# mine\n${lineOf('rsa')}`);
    for (const _ of [1, 2]) expect(on(file, 'add', '--options', 'restrict,command="echo hi"', key).status).toBe(0);
    expect(read(file)).toBe(`# mine\n${lineOf('rsa')}\nrestrict,command="echo hi" ${lineOf('ed25519')}\n`);
    sshd.trust({ keys: read(file) });
    expect(sshd.logIn({ key: 'ed25519' }).stdout).toBe('hi\n');
    expect(on(file, 'add', key)).toMatchObject({ status: 1, stderr: expect.stringContaining('other options') });
    expect(on(file, 'list').stdout).toMatch(/^2: .*\(RSA\)\n3: .*\(ED25519\) restrict,command="echo hi"\n$/);
    expect([1, 2].map(() => on(file, 'remove', fixture('ed25519.fingerprints').split(' ')[1]).status)).toEqual([0, 1]);
    expect(read(file)).toBe(`# mine\n${lineOf('rsa')}\n`);
  });

  it('adds neither a private key, nor a key whose options are empty or broken', () => {
    const file = scratchPath();
    const slips = [
      [fixturePath('ed25519')],
      ['--options', '', key],
      ['--options', 'no-pty, restrict', key],
      [scratchFile(`nopty ${lineOf('rsa')}`)],
    ];
    expect([slips.map((args) => on(file, 'add', ...args).status), existsSync(file)]).toEqual([[1, 1, 1, 1], false]);
  });

  it('loses no key when several are added at once, to a private file', async () => {
    const file = scratchPath();
    const names = ['ed25519.pub', 'rsa.rfc4716', 'p256.spki', 'p384.pub'];
    await Promise.all(
      names.map((name) =>
        once(spawn(process.execPath, [cliPath, 'authorized-keys', 'add', '-f', file, fixturePath(name)]), 'exit'),
      ),
    );
    expect([read(file).split('\n').length, statSync(file).mode & 0o777]).toEqual([5, 0o600]);
  });

  it.each([
    [lineOf('ed25519'), undefined],
    [`expiry-time="20010101" ${lineOf('ed25519')}`, /expired/],
    [`from="192.0.2.0/24" ${lineOf('ed25519')}`, /from=/],
    [`no-pty, restrict ${lineOf('ed25519')}`, /space outside quotes.*line 1/],
    [lineOf('rsa') + lineOf('ed25519'), /run together/],
    [`#${lineOf('ed25519')}`, /commented out/],
    [`cert-authority ${lineOf('ed25519')}`, /only certificates/],
  ])('check %# agrees with sshd, and says why', (keys, cause = /^$/) => {
    sshd.trust({ keys });
    expect(on(scratchFile(keys), 'check', '--source-address', '127.0.0.1', key)).toMatchObject({
      status: Math.min(1, sshd.logIn({ key: 'ed25519' }).status),
      stderr: expect.stringMatching(cause),
    });
  });

  it('check names a file that others may write to', () => {
    const file = scratchFile(lineOf('ed25519'));
    chmodSync(file, 0o666);
    expect(on(file, 'check', key)).toMatchObject({ status: 1, stderr: expect.stringContaining('chmod go-w') });
  });
});

describeWith(['bash', 'zsh', 'fish'], 'completions', () => {
  const completers = {
    bash: (script, line) =>
      run('bash', [
        '-c',
        `. ${script}; COMP_WORDS=(${line}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _sshwire; echo "\${COMPREPLY[@]}"`,
      ]),
    zsh: (script, line) =>
      run('zsh', [
        '-fc',
        `compdef() {}; compadd() { echo \${(M)@:#$PREFIX*} }; . ${script}; words=(${line}); CURRENT=$#words; PREFIX=$words[-1]; _sshwire`,
      ]),
    fish: (script, line) => run('fish', ['--no-config', '-c', `source ${script}; complete -C '${line}'`]),
  };

  describe.each(Object.entries(completers))('in %s', (shell, complete) => {
    it.each([
      ['sshwire fing', 'fingerprint'],
      ['sshwire authorized-keys rem', 'remove'],
      ['sshwire cert issue -h --val', '--validity'],
      ['sshwire convert --to rfc', 'rfc4716'],
    ])('%s', (line, word) => {
      expect(complete(scratchFile(sshwire(['completions', shell]).stdout), line).trim()).toBe(word);
    });
  });
});

it.each([
  ['-lf key', 'sshwire fingerprint FILE'],
  ['-t ed25519', 'sshwire generate -o FILE'],
  ['-t rsa -f key -N x', '--no-passphrase'],
  ['keygen', 'sshwire generate'],
  ['-y -f key', 'sshwire public'],
  ['-R host', 'sshwire known-hosts remove'],
  ['-s ca -I id -h key.pub', 'sshwire cert issue'],
  ['generate -f key', 'generate -o FILE'],
  ['generate -o key -N hunter2', '--new-passphrase-file'],
])("ssh-keygen's %s gets our command", (command, advice) => {
  const { status, stderr } = sshwire(command.split(' '));
  expect([status, stderr.includes(advice), stderr.includes('hunter2')]).toEqual([2, true, false]);
});
