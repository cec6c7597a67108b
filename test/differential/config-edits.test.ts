import { readFileSync } from 'node:fs';
import {
  addHost,
  addInclude,
  formatSshConfig,
  parseSshConfig,
  removeKeyword,
  renameHost,
  setKeyword,
  setMarkedBlock,
} from '@sshwire/config';
import { loadSshConfig } from '@sshwire/config/node';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fixture } from '#test/fixtures';
import { scratchFile } from '#test/scratch';
import { cliPath, describeWith, run, sshwire, tryRun } from '#test/tools';

const { context } = await loadSshConfig({ file: 'none' });
const HOSTS = ['web', 'db', 'db.corp', 'other'];
const included = scratchFile('User included\nHost *.corp\n Port 9\n');
const naming = scratchFile('HostName %h.included\n');

const line = fc.constantFrom(
  ...['User a', 'User b', 'Port 1', 'Port 2', 'ForwardAgent yes', 'HostName real.example', 'HostName %h.example'],
  ...['IdentityFile /a', 'IdentityFile /b', 'ProxyJump gate', 'ProxyCommand nc %h %p', '# note', `Include ${included}`],
  `Include ${naming}`,
);
const head = fc.constantFrom(
  ...[
    'Host web',
    'Host db',
    'Host db.corp',
    'Host web db',
    'Host db db.corp *.corp',
    'Host *',
    'Host *.corp',
    'Host * !db',
    'Host n*',
  ],
  ...['Match all', 'Match originalhost web,db.corp', 'Match host *.corp', 'Match user a'],
);
const lines = fc.array(line, { maxLength: 3 });
const file = fc
  .tuple(fc.array(line, { maxLength: 1 }), fc.array(fc.tuple(head, lines), { maxLength: 4 }), fc.nat(), lines)
  .map(([top, blocks, at, own]) =>
    [
      ...top,
      ...blocks
        .toSpliced(at % (blocks.length + 1), 0, ['Host db', own])
        .flatMap(([first, body]) => [first, ...body.map((text) => `  ${text}`)]),
      '',
    ].join('\n'),
  );
const setting = fc.constantFrom(
  ['User', 'asked'],
  ['Port', '77'],
  ['ForwardAgent', 'no'],
  ['HostName', 'asked.example'],
  ['IdentityFile', '/asked'],
  ['ProxyJump', 'asked'],
);
const options = fc.constantFrom({}, { context });
const RUNS = { numRuns: Number(process.env.SSHWIRE_RUNS ?? 50) };

function resolver(text) {
  const path = scratchFile(text);
  return (host) =>
    run('ssh', ['-G', '-F', path, host])
      .split('\n')
      .filter((each) => !each.startsWith('host '));
}

/** What ssh makes of a file before and after an edit, having checked that only `alias` changed. */
function applied(text, alias, edit) {
  const edited = formatSshConfig(edit(parseSshConfig(text)));
  const [before, after] = [text, edited].map(resolver);
  for (const host of HOSTS.filter((each) => each !== alias))
    expect(after(host), `${host} in\n${edited}`).toEqual(before(host));
  return { before, after, edited };
}

const firstValue = (settings, keyword) =>
  settings.find((each) => each.startsWith(`${keyword.toLowerCase()} `))?.split(' ')[1];

describeWith(['ssh'], 'after an edit, ssh -G gives the host what was asked, and every other host what it had', () => {
  it.each([
    ['setKeyword', 'db', (config, [keyword, value], how) => setKeyword(config, 'db', keyword, value, how)],
    ['addHost', 'new.corp', (config, [keyword, value], how) => addHost(config, 'new.corp', { [keyword]: value }, how)],
  ])('%s', (_, alias, edit) => {
    fc.assert(
      fc.property(file, setting, options, (text, asked, how) => {
        const { after, edited } = applied(text, alias, (config) => edit(config, asked, how));
        expect(firstValue(after(alias), asked[0]), edited).toBe(asked[1]);
      }),
      RUNS,
    );
  });

  it('setKeyword on a pattern, which leaves a host its own value', () => {
    let refused = 0;
    fc.assert(
      fc.property(file, fc.constantFrom('*', '*.corp'), fc.nat(), (others, pattern, at) => {
        // The pattern has a block before or after the host's.
        const blocks = [others, 'Host own.corp\n  Port 5\n'].toSpliced(1 + (at % 2), 0, `Host ${pattern} !out.corp\n`);
        const text = blocks.join('');
        const edited = attempt(() =>
          formatSshConfig(setKeyword(parseSshConfig(text), pattern, 'Port', 77, { context })),
        );
        if (edited instanceof SshwireError)
          return void expect([edited.code, edited.line > 0, ++refused < RUNS.numRuns * 0.7]).toEqual([
            'unsupported',
            true,
            true,
          ]);
        const [before, after] = [text, edited].map(resolver);
        expect(firstValue(after('own.corp'), 'Port'), edited).not.toBe('77');
        // A narrower pattern or a Match may keep its value.
        const host = pattern === '*' ? 'plain' : 'plain.corp';
        if (!/Match (?!all)/.test(text)) expect(firstValue(after(host), 'Port'), edited).toBe('77');
        if (pattern !== '*') expect(after('other'), edited).toEqual(before('other'));
      }),
      RUNS,
    );
  });

  const including = (text) => `Include ${scratchFile(text)}`;
  const set = (alias, keyword, value, how) => (config) =>
    setKeyword(config, alias, keyword, value, { context, ...how });
  const append = (keyword, value) => set('a', keyword, value, { append: true });
  const mark = (text) => (config) => setMarkedBlock(config, 'tool', text, { context });
  const rename = (config) => renameHost(config, 'a', 'b', { context });
  const IGNORING = 'Host *\n IgnoreUnknown UseKeychain\n';

  it.each([
    [
      'Host *\n Port 1\nHost a\n ForwardAgent no',
      [set('*', 'ForwardAgent', true)],
      { a: 'forwardagent no', b: 'forwardagent yes' },
    ],
    ['Host *\n User old\nHost a\n User own', [set('*', 'User', 'u')], { a: 'user own', b: 'user u' }],
    ['Host *.x\nHost a.x\n User own\nHost *', [set('*.x', 'User', 'u')], { 'a.x': 'user own', 'b.x': 'user u' }],
    [`Host *\n${including('Host a\n User own')}`, [set('*', 'User', 'u')], { a: 'user own', b: 'user u' }],
    [
      'Port 1\nHost a\n User own',
      [mark('Host m'), set('*', 'User', 'u'), mark('Host n')],
      { a: 'user own', b: 'user u' },
    ],
    ['Host *\n Port 1\nHost *.x !a.x\n User u', [set('*.x', 'Port', 2)], { 'a.x': 'port 1', 'b.x': 'port 2' }],
    ['Host *.x !a.x\n Port 1\nHost *.x', [set('*.x', 'Port', 2)], { 'a.x': 'port 22', 'b.x': 'port 2' }],
    ['Port 1\nHost a', [(config) => removeKeyword(config, '*', 'Port')], { a: 'port 22' }],
    [`Host a\n${IGNORING} UseKeychain yes`, [set('a', 'UseKeychain', true)], { a: 'port 22', b: 'port 22' }],
    [IGNORING, [(config) => addHost(config, 'a', { UseKeychain: true })], { a: 'port 22', b: 'port 22' }],
    ['', [(config) => addHost(config, 'a', { IgnoreUnknown: 'UseKeychain', UseKeychain: true })], { b: 'port 22' }],
    ['IgnoreUnknown UseKeychain', [mark('Host a\n UseKeychain yes')], { b: 'port 22' }],
    [IGNORING, [mark('Host a\n UseKeychain yes')], { b: 'port 22' }],
    [
      'Port 1\nIgnoreUnknown UseKeychain',
      [(config) => addInclude(config, scratchFile('UseKeychain yes'))],
      { b: 'port 1' },
    ],
    [IGNORING, [(config) => addInclude(config, scratchFile('UseKeychain yes'), { context })], { b: 'port 22' }],
    [`Host a\n ${including('HostName real')}`, [rename], { b: 'hostname real' }],
    [`Host a\n ${including('HostName real')}`, [(config) => renameHost(config, 'a', 'b')], { b: 'hostname real' }],
    [`${including('Host *\n HostName %h.x')}\nHost a`, [rename], { b: 'hostname a.x' }],
    ['Host a\n SetEnv A=1 B=1', [append('SetEnv', ['B=2', 'C=3'])], { a: 'setenv A=1,setenv B=2,setenv C=3' }],
    ['Host a\nHost *\n SetEnv A=1', [append('SetEnv', 'B=2')], { a: 'setenv A=1,setenv B=2', b: 'setenv A=1' }],
    ['Host a\n UserKnownHostsFile /a', [append('UserKnownHostsFile', '/b')], { a: 'userknownhostsfile /a /b' }],
    ['Host a\n Ciphers aes128-ctr', [append('Ciphers', 'aes256-ctr')], { a: 'ciphers aes128-ctr,aes256-ctr' }],
    ['Host a\nHost *\n SendEnv LANG LC_*', [set('a', 'SendEnv', '-LC_*')], { a: 'sendenv LANG' }],
    ['Host *\n SendEnv -LC_*', [(config) => addHost(config, 'a', { SendEnv: 'LC_ALL' })], { a: 'sendenv LC_ALL' }],
    ['', [(config) => addHost(config, 'a', { IdentityFile: ['/a', '/b'] })], { a: 'identityfile /a,identityfile /b' }],
    ['', [mark('Host a\n Port 1'), set('a', 'Port', 2), mark('Host a\n Port 3')], { a: 'port 2' }],
    ['', [mark('Host a'), set('a', 'User', 'u'), mark(null)], { a: 'user u' }],
  ])('case %#', (text, edits, expected) => {
    const edited = formatSshConfig(edits.reduce((config, edit) => edit(config), parseSshConfig(`${text}\n`)));
    const after = resolver(edited);
    for (const [host, lines] of Object.entries(expected))
      expect(
        after(host)
          .filter((each) => each.startsWith(`${lines.split(' ')[0]} `))
          .join(),
        edited,
      ).toBe(lines);
  });

  it.each([
    ['SetEnv', 'A=1 B=2', ['setenv A=1', 'setenv B=2']],
    ['SetEnv', 'A=two words', ['setenv A=two words']],
    ['SetEnv', 'A="1 B=2"', ['setenv A=1 B=2']],
    ['UserKnownHostsFile', '~/a ~/b', [expect.stringMatching(/^userknownhostsfile [^~]*\/a [^~]*\/b$/)]],
  ])('config set %s %j', (keyword, value, lines) => {
    const path = scratchFile('');
    expect(sshwire(['config', 'set', '-F', path, 'a', keyword, value]).status).toBe(0);
    expect(resolver(readFileSync(path))('a')).toEqual(expect.arrayContaining(lines));
  });

  it('removeKeyword', () => {
    fc.assert(
      fc.property(
        file,
        setting,
        (text, [keyword]) => void applied(text, 'db', (config) => removeKeyword(config, 'db', keyword)),
      ),
      RUNS,
    );
  });

  it('renameHost', () => {
    let refused = 0;
    fc.assert(
      fc.property(file, fc.constantFrom('renamed', 'new.corp'), (text, name) => {
        const result = attempt(() => applied(text, 'db', (config) => renameHost(config, 'db', name, { context })));
        if (result instanceof SshwireError)
          return void expect([result.code, result.line > 0, ++refused < RUNS.numRuns / 2]).toEqual([
            'unsupported',
            true,
            true,
          ]);
        expect(result.after(name), result.edited).toEqual(result.before('db'));
      }),
      RUNS,
    );
  });

  it('config set and unset', () => {
    const path = scratchFile('Host *\n  User root\n');
    const config = (action, ...args) => sshwire(['config', action, '-F', path, ...args]);
    expect(
      [config('set', 'web', 'User', 'deploy'), config('set', 'web', 'LocalForward', '80 h:80')].map(
        ({ status }) => status,
      ),
    ).toEqual([0, 0]);
    expect(resolver(readFileSync(path))('web')).toEqual(
      expect.arrayContaining(['user deploy', 'localforward 80 [h]:80']),
    );
    expect(config('set', 'web', 'Port', 'x')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('not a port'),
    });
    expect(config('unset', 'web', 'User')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining(`still gets a value from ${path}:5`),
    });
  });
});

it.each([
  ['Host a\n', ['set', 'me@a', 'Port', '2'], 'match no host'],
  ['Host a\n User u\n', ['set', '--append', 'a', 'User', 'v'], 'not a list'],
  ['Host a\n', ['set', 'a', 'IdentityAgent', '$' + '{SSHWIRE_UNSET}/x'], 'is not set'],
  ['Host a\n', ['set', 'a', 'ProxyJump', 'a'], 'through itself'],
  ['IgnoreUnknown Other\nOther 1\n', ['unset', '*', 'IgnoreUnknown'], 'ssh would stop'],
  [fixture('ed25519.pub'), ['set', 'a', 'User', 'u'], 'not an ssh_config'],
  ...(process.platform === 'darwin' ? [] : [['Host a\n', ['set', 'a', 'UseKeychain', 'yes'], 'IgnoreUnknown']]),
])('the command leaves %j alone for %j', (text, [action, ...args], words) => {
  const path = scratchFile(text);
  const result = sshwire(['config', action, '-F', path, ...args]);
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining(words) });
  expect(readFileSync(path, 'utf8')).toBe(text);
});

it.each([
  ['Host a\n Prot 22\n', ['set', 'a', 'User', 'u'], 'ssh cannot use'],
  ['Host a\n Prot 22\n', ['unset', 'a', 'Prot'], 'Removed Prot'],
  ['Host a\n HostName a.x\nMatch final all\n', ['set', 'a.x', 'User', 'u'], 'also changes a,'],
  ['Host a\r User u\r', ['resolve', 'a'], 'a CR alone'],
])('the command remarks on %j for %j', (text, [action, ...args], words) => {
  const result = sshwire(['config', action, '-F', scratchFile(text), ...args]);
  expect(result).toMatchObject({ status: 0, stderr: expect.stringContaining(words) });
});

it('refuses too much Include before a small heap is full, and reads the most that it allows', () => {
  const check = (counts) => {
    const paths = counts.map((count) =>
      scratchFile(Array.from({ length: count / 2 }, (_, index) => `Host h${index}\n Port 2\n`).join('')),
    );
    const main = scratchFile(`Include ${paths.join(' ')}\n`);
    return tryRun(process.execPath, ['--max-old-space-size=256', cliPath, 'config', 'check', '-F', main]);
  };
  expect(check(Array(6).fill(170_000))).toMatchObject({ status: 1, stderr: expect.stringContaining('limit') });
  expect(check([100_000, 100_000]).status).toBe(0);
});
