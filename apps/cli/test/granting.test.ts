import { existsSync, readFileSync } from 'node:fs';
import { parsePublicKey } from '@sshwire/keys';
import { expect, it } from 'vitest';
import { base64, bodyOf } from '#test/bytes';
import { fixture, fixturePath } from '#test/fixtures';
import { scratchFile, scratchPath } from '#test/scratch';
import { run, sshwire } from '#test/tools';

const [first, second] = ['ed25519.pub', 'ca.pub'].map((name) => fixture(name).split(' ', 2).join(' '));
const wrapped = first.replace(' ', '\n');

function add(text) {
  const file = scratchPath();
  const { status, stderr } = sshwire(['authorized-keys', 'add', '-f', file, scratchFile(text)]);
  return { status, stderr, written: existsSync(file) ? readFileSync(file, 'utf8') : '' };
}

it('does not install a key whose options were folded onto the line above', () => {
  const input = `${first}\nno-pty,no-port-forwarding,no-agent-forwarding,command="/bin/backup" ${second}\n`;
  expect(add(run('fold', ['-s', '-w', '76'], { input }))).toEqual({
    status: 1,
    stderr: expect.stringContaining('options'),
    written: '',
  });
});

it.each(['From="10.0.0.1"', 'tunnel="3"', 'NO-PTY', 'command=“x”', '@revoked *', '- restrict', 'no-such-option-yet'])(
  'refuses a key below %s',
  (above) => {
    expect(() => parsePublicKey(`${above}\n  ${second}\n`)).toThrow('options');
    expect(add(`${wrapped}\n${above}\n  ${second}\n`)).toEqual({
      status: 1,
      stderr: expect.stringContaining('options'),
      written: '',
    });
  },
);

it('asks the option parser about text that is further from the key', () => {
  expect(add(`key_options: 'no-pty'\nkey: ${first}\n`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('"no-pty"'),
  });
});

it.each([
  '$ cat ~/.ssh/id_ed25519.pub',
  'Hi,\n\nhere it is.\n',
  'alice@build-7',
  'Content-Transfer-Encoding: quoted-printable\n',
  '```',
])('takes a key below %j', (above) =>
  expect(add(`${above}\n${first}\n`)).toMatchObject({ status: 0, written: `${first}\n` }),
);

it.each(['root', 'Work', 'MYPC', 'pi01', 'MacBook1'])('does not complete a key with the word %s', (word) => {
  expect(add(`${wrapped.slice(0, -word.length)}\n${word}\n`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('cut short'),
  });
});

it.each([
  ['Ed25519 in PKCS#8', () => sshwire(['convert', '--to', 'pkcs8', fixturePath('ed25519')]).stdout.split('\n')[1]],
  ['P-256 in SEC1', () => base64(bodyOf(fixture('p256.pem')))],
  ['a whole file', () => base64(fixture('ed25519'))],
])('never takes %s into a comment', (_, make) => {
  const secret = make();
  for (const text of [
    `${first} ${secret}`,
    `${first} me@host${secret}`,
    `${wrapped}\n${secret}\n`,
    `no-pty ${first} ${secret}`,
  ]) {
    const { stderr, written } = add(text);
    expect(stderr).toContain('base64');
    expect(stderr + written).not.toContain(secret.slice(-30, -4));
  }
});

it.each([
  `SHA256:${base64(bodyOf(fixture('p256.spki'))).slice(40, 83)}`,
  '/Users/alice/Library/Containers/Secretive/Data/keys/main',
  'ab12'.repeat(16),
])('keeps the comment %s', (comment) => expect(add(`${first} ${comment}`).written).toBe(`${first} ${comment}\n`));

it.each([
  (key) => ['authorized-keys', 'add', '-f', scratchPath(), key],
  (key) => ['known-hosts', 'add', '-f', scratchPath(), 'host', key],
  (key) => ['cert', 'issue', '-s', fixturePath('ca'), '-I', 'id', '-n', 'al', '-V', '+1h', key],
  (key) => ['krl', 'create', '-o', scratchPath(), key],
])('a command that grants or revokes says what was undone (%#)', (command) => {
  const said = (text) => sshwire(command(scratchFile(text)));
  expect(said(fixture('rsa.rfc4716').replace(/^(?=.)/gm, '> '))).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/undone.*mail quoting/),
  });
  expect(said(fixture('rsa.pub'))).toMatchObject({ status: 0, stderr: expect.not.stringContaining('undone') });
});

it.each(['tunnel="-0"', 'expiry-time="2099 1 1"', 'command="open'])('removes a key from a line with %s', (options) => {
  const others = `# ${first}\nbogus,command="${first}" ${second}\n`;
  const file = scratchFile(`${options} ${first}\n${others}${options} ${first}`);
  expect(sshwire(['authorized-keys', 'remove', '-f', file, fixturePath('ed25519.pub')])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('line 4'),
  });
  expect(readFileSync(file, 'utf8')).toBe(others);
});
