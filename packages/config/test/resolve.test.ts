import { chmodSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { dirname, join } from 'node:path';
import { formatHostSettings, listHosts, parseSshConfig, resolveHost } from '@sshwire/config';
import { loadHostSettings, loadSshConfig } from '@sshwire/config/node';
import { describe, expect, it } from 'vitest';
import { codeOf, errorOf } from '#test/errors';
import { scratchFile, scratchPath } from '#test/scratch';

const context = { localUser: 'me', home: '/home/me', variables: { SSH_AUTH_SOCK: '/agent', WORK: '/work' } };
const resolve = (text, destination = 'a', more = {}) =>
  resolveHost(parseSshConfig(text, 'config'), destination, { ...context, ...more });

it('gives typed, expanded values, and where each came from', () => {
  const files = {
    '/home/me/.ssh/conf.d/1': 'Host a\n IdentityFile ~/%h\n',
    '/home/me/.ssh/conf.d/.2': 'Port 1',
    '/home/me/.ssh/conf.d/x/3': 'Port 3',
  };
  const text =
    'Include conf.d/*\nHost a\n HostName %h.Example\n IdentityFile /b\n ProxyJump u@j:2,ssh://k\n LocalForward 80 [::1]:81\n UseKeychain yes';
  const settings = resolve(text, 'ssh://bob@a', { files });
  expect(settings).toMatchObject({
    user: 'bob',
    hostName: 'a.example',
    port: 22,
    identityFile: ['/home/me/a.example', '/b'],
    proxyJump: [{ user: 'u', host: 'j', port: 2 }, { host: 'k' }],
    localForward: [{ listen: { port: 80 }, connect: { host: '::1', port: 81 } }],
    agentSocket: '/agent',
    vendor: { usekeychain: 'yes' },
  });
  expect(settings.origins.identityFile).toEqual([
    { file: '/home/me/.ssh/conf.d/1', line: 2 },
    { file: 'config', line: 4 },
  ]);
  expect(formatHostSettings(settings)).toContain('identityfile ~/%h\n');
});

it.each([
  ['$WORK', '/work'],
  ['none', undefined],
  ['$UNSET', undefined],
  ['~/s', '/home/me/s'],
])('IdentityAgent %s', (value, socket) => {
  expect(resolve(`IdentityAgent ${value}`).agentSocket).toBe(socket);
});

it.each([
  ['Host b\n Hostnme x', /"Hostnme" is not a keyword.*HostName/],
  ['Host b\n Username x', /did you mean User/],
  ['Host b\n Port 0', /Port: "0" is not a port/],
  ['Host b\n User "x', /quote/],
  ['#\nMatch hots a', /"hots"/],
])('reports %j, and stops on it even where it does not apply', (text, cause) => {
  expect(parseSshConfig(text).problems).toMatchObject([{ line: 2, message: expect.stringMatching(cause) }]);
  expect(errorOf(() => resolve(text))).toMatchObject({ line: 2, message: expect.stringMatching(/^config: /) });
});

it.each(['a;b', '$(id)', '-oProxyCommand=x', 'a b', 'a`b@c', 'a\n', '', '@a'])(
  'refuses the destination %j',
  (destination) => {
    expect(codeOf(() => resolve('', destination))).toBe('invalid-argument');
  },
);

describe('guesses nothing', () => {
  it.each([
    'Match exec true\n Port 2',
    'Match !exec true\n RefuseConnection no',
    'Match localnetwork 10.0.0.0/8\n Port 2',
    'CanonicalizeHostname yes\nCanonicalDomains example.com',
    'Include other',
  ])('%j is unsupported', (text) => {
    expect(codeOf(() => resolve(text))).toBe('unsupported');
  });

  it.each([
    'Match host b exec true\n Port 2',
    'Match exec true host b\n Port 2',
    'Port 22\nMatch exec true\n Port 2',
    'CanonicalizeHostname yes',
  ])('but %j decides nothing', (text) => {
    expect(resolve(text).port).toBe(22);
  });

  it('Match exec runs only with allowCommands', async () => {
    const mark = scratchPath();
    const file = scratchFile(`Match exec "touch ${mark}; test %h = a"\n Port 2\nMatch exec false\n User x`);
    await expect(loadHostSettings('a', { file })).rejects.toMatchObject({ code: 'unsupported', line: 2 });
    expect(existsSync(mark)).toBe(false);
    expect(await loadHostSettings('a', { file, allowCommands: true })).toMatchObject({
      port: 2,
      user: userInfo().username,
    });
  });
});

describe('limits', () => {
  it.each([
    ['a file that includes itself', { '/a': 'Include /a' }],
    [
      'files that multiply',
      Object.fromEntries(
        Array.from({ length: 15 }, (_, index) => [index ? `/${index}` : '/a', `Include ${`/${index + 1} `.repeat(9)}`]),
      ),
    ],
  ])('%s', (_, files) => {
    expect(codeOf(() => resolve('Include /a', 'a', { files }))).toBe('limit-exceeded');
  });

  it('an endless file', async () => {
    await expect(loadHostSettings('a', { file: '/dev/zero' })).rejects.toMatchObject({ code: 'limit-exceeded' });
  });
});

it('lists hosts through Include, and refuses a file that others may write to', async () => {
  const file = scratchFile('');
  const included = join(dirname(file), 'd/b');
  mkdirSync(dirname(included));
  writeFileSync(included, 'Host c a\n', { mode: 0o600 });
  writeFileSync(file, `Host a *.x !b\nInclude ${dirname(included)}/*\n`);
  const { config, context: machine } = await loadSshConfig({ file });
  expect([listHosts(config), listHosts(config, machine)]).toEqual([['a'], ['a', 'c']]);
  chmodSync(included, 0o666);
  await expect(loadHostSettings('a', { file })).rejects.toMatchObject({ code: 'untrusted' });
  await expect(loadHostSettings('a', { configFile: file })).rejects.toMatchObject({ code: 'invalid-argument' });
});

it.each(['Host a\rPort 1\r', '# mine\rHost a\rPort 1\r'])(
  'reports the CR endings of %j, and reads it as ssh does',
  (text) => {
    expect(parseSshConfig(text).problems).toMatchObject([{ line: 1, message: expect.stringContaining('a CR alone') }]);
    expect(resolve(text).port).toBe(22);
  },
);

it('expands the good identity files, and names the line of a bad one', () => {
  const { identityFile, problems } = resolve('IdentityFile ~/a\nIdentityFile %x\n');
  expect([identityFile, problems[0].line]).toEqual([['/home/me/a', '%x'], 2]);
});

it('reads overrides before the file', () => {
  const overrides = { Port: 2, IdentityFile: '/a b' };
  expect(resolve('Port 1\nIdentityFile /c', 'a', { overrides })).toMatchObject({
    port: 2,
    identityFile: ['/a b', '/c'],
  });
});

it('matches classes of characters in Include', () => {
  expect(resolve('Include /[[:digit:]]', 'a', { files: { '/a': 'Port 2', '/1': 'Port 1' } }).port).toBe(1);
});

it.each([
  { username: 'z' },
  { tags: 't' },
  { user: '' },
  { files: new Map() },
  { exec: true },
  { exec: async () => false },
  { systemConfig: '' },
])('refuses the context %o', (more) => {
  expect(codeOf(() => resolve('Match exec true\n Port 1', 'a', more))).toBe('invalid-argument');
});
