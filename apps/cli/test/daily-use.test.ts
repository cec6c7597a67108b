import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { fixture, fixturePath } from '#test/fixtures';
import { scratchFile, scratchPath } from '#test/scratch';
import { describeWith, run, sshwire } from '#test/tools';

const fingerprint = fixture('ed25519.fingerprints').split(' ')[1];
const objectsIn = ({ stdout }) =>
  stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

describeWith(['ssh-keygen'], 'fingerprint of an encrypted key', () => {
  it("takes the comment from the .pub as ssh-keygen does, but not from another key's", () => {
    const file = scratchFile(fixture('ed25519.locked'));
    writeFileSync(`${file}.pub`, fixture('ed25519.pub'));
    expect(sshwire(['fingerprint', file]).stdout).toBe(run('ssh-keygen', ['-lf', file]));
    writeFileSync(`${file}.pub`, fixture('rsa.pub'));
    expect(sshwire(['fingerprint', file]).stdout).toBe(`256 ${fingerprint} no comment (ED25519)\n`);
  });
});

it('fingerprint prints JSON', () => {
  const file = fixturePath('ed25519.pub');
  expect(objectsIn(sshwire(['fingerprint', '--json', file]))).toEqual([
    { file, type: 'ssh-ed25519', label: 'ED25519', bits: 256, fingerprint, comment: 'ed25519@example.com' },
  ]);
});

it('audit looks in ~/.ssh by default', () => {
  const home = dirname(scratchPath());
  const file = join(home, '.ssh/id_ed25519');
  mkdirSync(dirname(file));
  writeFileSync(file, fixture('ed25519'), { mode: 0o600 });
  expect(objectsIn(sshwire(['audit', '--json'], { env: { HOME: home } }))).toMatchObject([
    { code: 'unencrypted', file },
  ]);
});

it('verify prints JSON for a good signature, and nothing for a bad one', () => {
  const file = fixturePath('message');
  const flags = ['--json', '-s', fixturePath('ed25519.sig'), '-f', scratchFile(`al ${fixture('ed25519.pub')}`)];
  expect(objectsIn(sshwire(['verify', ...flags, file]))).toEqual([
    { file, namespace: 'file', principal: 'al', type: 'ssh-ed25519', fingerprint },
  ]);
  expect(sshwire(['verify', ...flags, scratchFile('other')])).toMatchObject({ status: 1, stdout: '' });
});

it('verify says to name the message, when it is given the signature', () => {
  expect(sshwire(['verify', '--key', fixturePath('ed25519.pub'), fixturePath('ed25519.sig')])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('name the message'),
  });
});

it('known-hosts list shows each key with its marker and hosts', () => {
  const hashed = `|1|${'A'.repeat(27)}=|${'A'.repeat(27)}=`;
  const lines = ['a,[b]:2222', '@revoked *', hashed].map((start) => `${start} ${fixture('ed25519.pub')}`);
  const list = (...flags) => sshwire(['known-hosts', 'list', '-f', scratchFile(`${lines.join('')}bad\n`), ...flags]);
  expect(list()).toEqual({
    status: 0,
    stdout: ['a,[b]:2222', '@revoked *', '(hashed)']
      .map((name, index) => `${index + 1}: 256 ${fingerprint} ${name} (ED25519)\n`)
      .join(''),
    stderr: expect.stringContaining('line 4'),
  });
  expect(objectsIn(list('--json'))).toMatchObject([
    { line: 1, marker: null, hosts: ['a', '[b]:2222'], fingerprint },
    { marker: 'revoked' },
    { hosts: [hashed] },
  ]);
});

it.each([
  ['always:20990101Z', 'expires at 2099-01-01T00:00:00Z', /Valid +until 2099\S+\n/],
  ['forever', 'never expires', /Valid +forever\n/],
  ['always:20200101Z', 'expired at 2020-01-01T00:00:00Z', /Valid +until 2020\S+ \(EXPIRED\)\n/],
])('cert issue and inspect say when a certificate for %s ends', (validity, words, row) => {
  const output = scratchPath();
  const flags = ['-s', fixturePath('ca'), '-I', 'id', '-n', 'al', '-V', validity, '-o', output];
  expect(sshwire(['cert', 'issue', ...flags, fixturePath('ed25519.pub')]).stderr).toContain(words);
  expect(sshwire(['inspect', output]).stdout).toMatch(row);
});
