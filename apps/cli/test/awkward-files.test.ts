import {
  chmodSync,
  chownSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { fixture, fixturePath } from '#test/fixtures';
import { scratchFile, scratchPath } from '#test/scratch';
import { cliPath, sshwire, tryRun } from '#test/tools';

const [rsa, ed25519] = [fixture('rsa.pub'), fixture('ed25519.pub')];
const isRoot = process.getuid() === 0;
const canMount = tryRun('sh', ['-c', 'unshare -rm mount --bind "$0" "$0"', scratchFile('')]).status === 0;
const auditOf = (...args) =>
  sshwire(['audit', '--json', ...args])
    .stdout.split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

it('keeps the file and its earlier backup if there is no room', () => {
  const text = `a ${rsa}${`b ${rsa}`.repeat(20)}`;
  const file = scratchFile(text);
  writeFileSync(`${file}.old`, 'earlier');
  const command = [process.execPath, cliPath, 'known-hosts', 'remove', '-f', file, 'a'];
  expect(tryRun('sh', ['-c', 'trap "" XFSZ; ulimit -f 1; exec "$@"', 'sh', ...command]).status).toBe(1);
  expect(readdirSync(dirname(file)).map((name) => readFileSync(join(dirname(file), name), 'utf8'))).toEqual([
    text,
    'earlier',
  ]);
});

it.runIf(canMount)('adds to a file that is a mount point, and says why it cannot remove from one', () => {
  const [source, file] = [scratchFile(rsa), scratchFile('')];
  const mounted = (action) =>
    tryRun('unshare', [
      '-rm',
      'sh',
      '-c',
      'mount --bind "$0" "$1" && shift && exec "$@"',
      source,
      file,
      process.execPath,
      cliPath,
      'authorized-keys',
      action,
      '-f',
      file,
      fixturePath('ed25519.pub'),
    ]);
  expect(mounted('add').status).toBe(0);
  expect(mounted('remove')).toMatchObject({ status: 1, stderr: expect.stringContaining('mount its folder') });
  expect(readFileSync(source, 'utf8')).toBe(rsa + ed25519);
});

it.runIf(isRoot)("check and audit see another account's file or folder", () => {
  const home = dirname(scratchPath());
  const file = join(home, '.ssh/authorized_keys');
  mkdirSync(dirname(file), { mode: 0o700 });
  writeFileSync(file, rsa, { mode: 0o600 });
  const check = (...args) => sshwire(['authorized-keys', 'check', '-f', file, ...args]);
  for (const path of [file, dirname(file)]) {
    chownSync(path, 65_534, 0);
    expect(check()).toMatchObject({ status: 1, stderr: expect.stringContaining(`${path}: its owner`) });
    expect(check('-u', 'nobody').status).toBe(0);
    expect(auditOf(home)).toMatchObject([{ severity: 'high', code: 'wrong-owner', file: path }]);
    chownSync(path, 0, 0);
  }
  for (const path of [file, dirname(file), home]) chownSync(path, 12_345, 0);
  expect(auditOf(home)).toEqual([]);
});

it.each([
  ['broken', 'Host a\nUsr b\nProt 1\nKey c\nBogus d\n', 'high bad-config'],
  ['long', `${'#\n'.repeat(60_000)}Host a\nProt 22\n`, 'high bad-config'],
  ['too long', 'Host a\n'.repeat(200_001), 'high unreadable'],
  ['foreign', '[default]\nregion = eu\n', 'low unreadable'],
])('audit does not pass over a %s config in silence', (_, text, expected) => {
  const [{ severity, code }] = auditOf(dirname(scratchFile(text, 'config')));
  expect(`${severity} ${code}`).toBe(expected);
});

it('audit reads a file whose name is not UTF-8', () => {
  const folder = dirname(scratchPath());
  writeFileSync(Buffer.from(`${folder}/cl\xe9`, 'latin1'), fixture('ed25519'), { mode: 0o644 });
  expect(auditOf(folder)[0]).toMatchObject({ severity: 'high', code: 'open-permissions', fix: 'Set its mode to 600.' });
});

it('audit warns of an empty blocklist', () => {
  const warns = (list) =>
    /blocklist is empty/.test(sshwire(['audit', '--blocklist', scratchFile(list), fixturePath('rsa.pub')]).stderr);
  expect(['', '# none\n', ed25519].map(warns)).toEqual([true, true, false]);
});

it('check and audit follow a link to the folders that sshd looks at', () => {
  const home = dirname(scratchPath());
  const [file, folder] = [join(home, '.ssh/authorized_keys'), join(home, 'dot')];
  for (const path of [dirname(file), folder, join(folder, 'ssh')]) mkdirSync(path, { mode: 0o700 });
  writeFileSync(join(folder, 'ssh/keys'), rsa, { mode: 0o600 });
  symlinkSync('../dot/ssh/keys', file);
  const check = () => sshwire(['authorized-keys', 'check', '-f', file]);
  expect(check().status).toBe(0);
  chmodSync(folder, 0o777);
  expect(check()).toMatchObject({ status: 1, stderr: expect.stringContaining('dot: others may write') });
  expect(auditOf(dirname(file))).toMatchObject([{ code: 'open-permissions', file: realpathSync(folder) }]);
});

it('check names an account that does not exist', () => {
  expect(sshwire(['authorized-keys', 'check', '-f', scratchFile(rsa), '-u', 'deamon'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no account "deamon"'),
  });
});

it('refuses a trust file that the heap cannot hold, and says how to make room', () => {
  const env = { ...process.env, NODE_OPTIONS: '--max-old-space-size=64' };
  const file = scratchFile(`host ${ed25519}`.repeat(150_000));
  expect(sshwire(['known-hosts', 'find', '-f', file, 'host'], { env })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--max-old-space-size'),
  });
});
