import { createHash } from 'node:crypto';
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
  'arn:aws:iam::123456789012:role/AWSReservedSSO/us2/Team4/EC2/K8s/v1/x9Prod/A1',
  '3f2504e0-4f89-41d3-9a0c-0305e82c3301',
  'ec2-user@ip-172-31-22-101.eu-west-1.compute.internal',
  'Zoë’s MacBookPro16, 2026-03-01 10:15',
  'CORP\\jo@DESKTOP-4F7K2LQ',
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

const refusal = (words) => ({ status: 1, stderr: expect.stringContaining(words), written: '' });

it.each(['no-pty,command="/bin/backup"', 'restrict', 'command="a b",no-pty'])(
  'does not install a key whose options, %s, were joined to the line above',
  (options) => {
    for (const start of ['', 'restrict '])
      expect(add(`${start}${first} ${options}\n${second}\n`)).toEqual(refusal('options'));
  },
);

it('does not install a key with the second half of no-pty', () => {
  expect(add(`${first} no-\npty ${second}\n`)).toEqual(refusal('options'));
});

it.each([76, 90])('does not install a key that was the end of a # line, folded at %i', (width) => {
  for (const remark of ['', 'whatever anyone may tell you about it, and least of all on a Friday, ']) {
    const input = `# disabled 2026-03-01, bob left the company, ${remark}do not enable this ever again, I mean it: ${second} bob\n`;
    expect(add(run('fold', ['-s', '-w', String(width)], { input }))).toMatchObject({ status: 1, written: '' });
  }
  expect(add(`# disabled, bob left:\n${wrapped} bob\n`)).toEqual(refusal('# line'));
});

it('does not install a key that was cut from its # line before the blank', () => {
  expect(add(`# ${'disabled '.repeat(10)}key\n ${second}\n`)).toEqual(refusal('# line'));
});

it.each(['#restrict,command="/bin/backup"', '# no-pty', 'cert-autority', 'comand=/bin/backup'])(
  'does not install a key below %s',
  (above) => expect(add(`${above}\n${second}\n`)).toEqual(refusal('options')),
);

it.each([
  `# a long remark about the key below, which is as wide as the key itself or even a little wider\n${first}\n`,
  `# for port-forwarding\n${first}\n`,
  `# restrict ${second}\n${first}\n`,
  `# mine\n\n${wrapped}\n`,
  `#cloud-config\nssh_authorized_keys:\n  - ${first}\n`,
])('takes the key in %j', (text) => expect(add(text)).toMatchObject({ status: 0, written: `${first}\n` }));

const GRANTING = [
  (key) => ['authorized-keys', 'add', '-f', scratchPath(), key],
  (key) => ['known-hosts', 'add', '-f', scratchPath(), 'host', key],
  (key) => ['cert', 'issue', '-s', fixturePath('ca'), '-I', 'id', '-n', 'al', '-V', '+1h', '-o', '-', key],
];

it.each([
  `${first.slice(0, 76)}\nPi4b\n`,
  `${wrapped.slice(0, 72)}\nK8sAdmin\n`,
  `${first.slice(0, 64)} Win10LaptopX1Gen\n`,
])('no command that grants completes the key in %j', (text) => {
  for (const command of GRANTING)
    expect(sshwire(command(scratchFile(text)))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('cut short'),
    });
});

it.each([
  ['p256.pub', 76],
  ['ed25519.pub', 40],
])('joins %s, cut at column %i, as its last piece is no word', (name, width) => {
  const line = fixture(name).split(' ', 2).join(' ');
  expect(add(line.replace(new RegExp(`.{${width}}`, 'g'), '$&\n'))).toMatchObject({ status: 0, written: `${line}\n` });
});

const seed = createHash('sha256').update('seed').digest();
const pkcs8 = Buffer.concat([Buffer.from('302e020100300506032b657004220420', 'hex'), seed]);

it.each([
  pkcs8.toString('base64').replace(/(.{29})./g, '$1 '),
  `{"kid":"x","d":"${seed.toString('base64url')}","kty":"OKP"}`,
  pkcs8.toString('hex'),
  seed.toString('hex').replace(/..(?!$)/g, '$&:'),
  seed.toString('base64url'),
  pkcs8.toString('base64').slice(0, 39),
])('leaves out the comment %s, and says so', (comment) => {
  const said = expect.stringContaining('left out');
  for (const start of ['', 'no-pty '])
    expect(add(`${start}${first} ${comment}\n`)).toEqual({ status: 0, stderr: said, written: `${start}${first}\n` });
  const { stdout, stderr } = sshwire(GRANTING[2](scratchFile(`${first} ${comment}\n`)));
  expect([stdout.split(' ').length, stderr]).toEqual([2, said]);
});

it.each([
  ['restrict,comand="/bin/backup"', '"comand"'],
  ['> restrict,command="/bin/backup"', '">"'],
])('names the fault in %s, and does not advise dropping it', (options, fault) => {
  const result = add(`${options} ${first}\n`);
  expect(result).toEqual(refusal(fault));
  expect(result.stderr).toContain('--options');
});

it('removes several keys at once, and names only the one that has no line', () => {
  const file = scratchFile(`${first}\n# stays\ntunnel="-0" ${second}\n`);
  const names = ['ed25519.pub', 'rsa.pub', 'ca.pub'].map(fixturePath);
  expect(sshwire(['authorized-keys', 'remove', '-f', file, ...names]).stderr.match(/no line for .*/g)).toEqual([
    `no line for ${names[1]}`,
  ]);
  expect(readFileSync(file, 'utf8')).toBe('# stays\n');
});
