import { readFileSync } from 'node:fs';
import { addHost, formatSshConfig, parseSshConfig, removeKeyword, renameHost, setKeyword } from '@sshwire/config';
import { loadSshConfig } from '@sshwire/config/node';
import { SshwireError } from '@sshwire/wire';
import { attempt } from '@sshwire/wire/support';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { scratchFile } from '#test/scratch';
import { cliPath, describeWith, run, sshwire, tryRun } from '#test/tools';

const { context } = await loadSshConfig({ file: 'none' });
const HOSTS = ['web', 'db', 'db.corp', 'other'];
const included = scratchFile('User included\nHost *.corp\n Port 9\n');

const line = fc.constantFrom(
  ...['User a', 'User b', 'Port 1', 'Port 2', 'ForwardAgent yes', 'HostName real.example', 'HostName %h.example'],
  ...['IdentityFile /a', 'IdentityFile /b', 'ProxyJump gate', 'ProxyCommand nc %h %p', '# note', `Include ${included}`],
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
