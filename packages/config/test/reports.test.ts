import { checkSshConfig, parseSshConfig, resolveHost } from '@sshwire/config';
import { expect, it } from 'vitest';
import { errorOf } from '#test/errors';
import { fixture } from '#test/fixtures';

const UNIX = {
  localUser: 'al',
  home: '/home/al',
  files: { '/home/al/.ssh/hosts': 'Host db\n Port 2\n', '/home/al/.ssh/patterns': 'Host *.corp\n Port 2\n' },
};
const WINDOWS = { localUser: 'al', home: 'D:\\al', files: { 'D:\\al\\.ssh\\d\\one': 'Port 7' } };
const check = (text, context = UNIX) => checkSshConfig(parseSshConfig(text), context);

it("reads what Windows' ssh does, and only for a Windows home", () => {
  const text = '\ufeff# mine\r\nInclude ~\\.ssh\\d\\*\r\nIdentityFile ~\\keys\\a\r\n';
  expect(resolveHost(parseSshConfig(text), 'a', WINDOWS)).toMatchObject({ port: 7, identityFile: ['D:\\al/keys\\a'] });
  expect(check(text, WINDOWS)).toEqual([]);
  expect(errorOf(() => resolveHost(parseSshConfig(text), 'a', UNIX)).message).toContain('byte-order mark');
});

it("carries Red Hat's key exchanges", () => {
  const names = ['mlkem1024nistp384-sha384', 'gss-curve25519-sha256-', 'curve25519-sha256'];
  expect(resolveHost(parseSshConfig(`KexAlgorithms ${names}`), 'a', UNIX).kexAlgorithms).toEqual(names);
});

it.each([
  ['Port 22# usual', 'only after a space'],
  ['User al# that is me', 'only after a space'],
  ['ControlPath %TEMP%\\s', 'Windows variable'],
  ['IdentityFile %userprofile%/k', 'Windows variable'],
  ['Port "22"#work', 'only after a space'],
  ['User al\u00a0# me', 'no-break space'],
  ['Host*', 'a space must follow Host'],
  ['Port2222', 'a space must follow Port'],
  ['Host\u00a0a', 'no-break space'],
  ['\u200bUser al', 'invisible character, U+200b'],
  [fixture('ed25519.pub'), 'public key'],
])('names the cause in %j', (text, cause) => {
  expect(check(text)).toMatchObject([
    { line: 1, kind: expect.stringMatching(/^bad/), message: expect.stringContaining(cause) },
  ]);
});

it.each(['ed25519', 'rsa.pem.locked', 'ed25519.ppk', 'rsa.sshcom'])(
  'calls %s a private key, once, and shows none of it',
  (name) => {
    const config = parseSshConfig(`Host a\n${fixture(name)}Port 2\n`);
    expect(config.problems).toEqual([
      { line: 2, code: 'wrong-kind', message: expect.stringMatching(/^this is a private key[^"]*$/) },
    ]);
    expect(config.entries.map(({ keyword }) => keyword)).toEqual(['Host', 'Port']);
  },
);

it.each([
  ['its BEGIN line', 1, undefined],
  ['its BEGIN and END lines', 1, -1],
  ['all but its last two lines', -2, undefined],
])('shows nothing of a private key that lost %s', (_, start, end) => {
  const key = fixture('ed25519').trim().split('\n').slice(start, end).join('\n');
  const config = parseSshConfig(`Host a\n${key}\nPort 2\n`);
  expect(config.problems).toEqual([{ line: 2, code: 'wrong-kind', message: expect.not.stringContaining('"') }]);
  expect(config.entries.map(({ keyword }) => keyword)).toEqual(['Host', 'Port']);
});

it.each([
  ['Host a,b', 1, 'comma'],
  ['Host a\n  User u\nInclude other', 3, 'block of line 1'],
  ['Host a\n  Include hosts', 2, 'block of line 1'],
  ['IdentityAgent "\\\\.\\pipe\\agent"', 1, 'backslash'],
  ['HostName a.example.com#old', 1, 'only after a space'],
  ['Host a\u00a0b', 1, 'no-break space'],
  ['Host web\nUser a\n\nInclude patterns', 4, 'block of line 1'],
  ['Host *.x\nInclude hosts', 2, 'block of line 1'],
  ['Host *.x\nInclude patterns', 2, 'block of line 1'],
  ...['IdentityFile "/a b/k"#work', 'IdentityAgent /a#b', 'HostKeyAlias a#b'].map((text) => [text, 1, 'after a space']),
  ...['ProxyJump', 'IdentityAgent', 'UserKnownHostsFile', 'Match host'].map((start) => [
    `${start} a\u200b`,
    1,
    'U+200b',
  ]),
  ['UseKeychain yes\nIgnoreUnknown UseKeychain', 1, 'IgnoreUnknown comes later'],
  ['Host a\n IgnoreUnknown UseKeychain\n UseKeychain yes', 3, 'not for every host'],
])('warns of %j', (text, line, words) => {
  expect(check(text)).toMatchObject([{ kind: 'warning', line, message: expect.stringContaining(words) }]);
});

it.each([
  'Host a\n  User u\n  Include other',
  'Host *\n  User u\nInclude hosts',
  'Host db\n Include hosts',
  'IdentityAgent \\\\\\\\.\\\\pipe\\\\a',
  'Match host a,b',
  'Host db*\nInclude patterns',
  'IdentityFile /a/C#/key',
  'IdentityFile "/a/key#2"',
  'ProxyJump a#b',
  'Match exec "test a#b"',
  'Host *\n IgnoreUnknown Use*\nHost a\n UseKeychain yes',
  'Host a # b,\u00a0c#',
])('does not warn of %j', (text) => expect(check(text)).toEqual([]));
