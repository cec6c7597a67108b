import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { parsePublicKey } from '@sshwire/keys';
import { editFile, writeAtomically } from '@sshwire/text/node';
import {
  addAuthorizedKey,
  addKnownHost,
  formatAuthorizedKeys,
  parseAuthorizedKeys,
  parseRevokedKeys,
  removeAuthorizedKey,
  removeKnownHost,
  verifyAuthorizedKey,
} from '@sshwire/trust';
import { editAuthorizedKeys, editKnownHosts, strictModesFaults } from '@sshwire/trust/node';
import { expect, it, onTestFinished } from 'vitest';
import { verdictOf } from '#test/errors';
import { fixture } from '#test/fixtures';
import { scratchFile, scratchPath } from '#test/scratch';
import { repository } from '#test/tools';

const [ed25519, rsa, p256] = ['ed25519', 'rsa', 'p256'].map((name) => fixture(`${name}.pub`));
const adding = (line) => (file) => addAuthorizedKey(file, { key: parsePublicKey(line) });
const read = (path) => fs.readFileSync(path, 'utf8');
const node = (code) =>
  spawn(process.execPath, ['--input-type=module', '-e', code], { cwd: join(repository, 'packages/trust') });

it('creates a private file, and says what changed', async () => {
  const path = scratchPath();
  expect(await editAuthorizedKeys(path, adding(rsa))).toMatchObject({
    changed: true,
    after: { entries: [{ line: 1 }] },
  });
  expect(await editAuthorizedKeys(path, adding(rsa))).toMatchObject({ changed: false });
  expect([read(path), fs.statSync(path).mode & 0o777, fs.readdirSync(dirname(path))]).toEqual([rsa, 0o600, ['file']]);
});

it.each([
  ['returns nothing', () => {}, {}],
  ['is async', async (file) => file, {}],
  ['has an unknown option', (file) => file, { backups: true }],
])('leaves the file alone if the change %s', async (_, change, options) => {
  const path = scratchFile(rsa);
  await expect(editAuthorizedKeys(path, change, options)).rejects.toMatchObject({ code: 'invalid-argument' });
  expect([read(path), fs.readdirSync(dirname(path))]).toEqual([rsa, ['file']]);
});

it.each([
  ['appends to it', () => scratchFile(ed25519), (path) => fs.appendFileSync(path, p256), ed25519 + p256 + rsa],
  ['replaces it', () => scratchFile(ed25519), (path) => fs.renameSync(scratchFile(p256), path), p256 + rsa],
  ['creates it', scratchPath, (path) => fs.writeFileSync(path, p256), p256 + rsa],
])('starts again if another program %s meanwhile', async (_, make, interfere, expected) => {
  const path = make();
  let calls = 0;
  await editAuthorizedKeys(path, (file) => {
    if (calls++ === 0) interfere(path);
    return adding(rsa)(file);
  });
  expect([calls, read(path)]).toEqual([2, expected]);
});

it('passes every appended line through the change, and returns what the file holds', async () => {
  const path = scratchFile(ed25519);
  const appended = ['# 1\n', '# 2\n', ed25519, p256];
  const { after } = await editAuthorizedKeys(path, (file) => {
    fs.appendFileSync(path, appended.shift() ?? '');
    return removeAuthorizedKey(file, parsePublicKey(ed25519));
  });
  expect([read(path), formatAuthorizedKeys(after)]).toEqual(Array(2).fill(`# 1\n# 2\n${p256}`));
});

it('does the same for a line that is appended during the replacement itself', async () => {
  const path = scratchFile(ed25519);
  const child = node(`import fs from 'node:fs';
    import { syncBuiltinESMExports } from 'node:module';
    import { editFile } from '@sshwire/text/node';
    const { renameSync } = fs;
    const late = ['late\\n'];
    fs.renameSync = (from, to) => (fs.appendFileSync(to, late.pop() ?? ''), renameSync(from, to));
    syncBuiltinESMExports();
    await editFile(${JSON.stringify(path)}, {}, (bytes) => ({ content: Buffer.from('[' + Buffer.from(bytes) + ']') }));`);
  await once(child, 'exit');
  expect(read(path)).toBe(`[${ed25519}late\n]`);
});

it('keeps comments and unreadable lines when the change returns only entries', async () => {
  const path = scratchFile(`# keep\nbroken\n${rsa}${p256}`);
  await editAuthorizedKeys(path, ({ entries }) => entries.slice(1));
  expect(read(path)).toBe(`# keep\nbroken\n${p256}`);
});

it.each([
  ['file', (lock) => fs.writeFileSync(lock, '2026 was a good year\n')],
  ['folder', (lock) => fs.mkdirSync(lock)],
])("leaves someone's own %s with the lock's name", async (_, make) => {
  const path = scratchFile(ed25519);
  make(`${path}.lock`);
  fs.utimesSync(`${path}.lock`, 1, 1);
  await expect(editAuthorizedKeys(path, adding(rsa))).rejects.toThrow('.lock is in the way');
  expect([read(path), fs.existsSync(`${path}.lock`)]).toEqual([ed25519, true]);
});

it('refuses arguments that would be ignored', async () => {
  const file = scratchPath();
  const calls = [
    () => writeAtomically({ file, content: 'secret', private: true }),
    () => strictModesFaults(scratchFile(rsa), { user: 'root' }),
    () => strictModesFaults(),
  ];
  expect(calls.map(verdictOf)).toEqual(Array(3).fill('invalid-argument'));
  await expect(editFile(file, { mayCreate: true, private: true }, () => ({}))).rejects.toThrow('"private"');
  expect(fs.existsSync(file)).toBe(false);
});

it('lists 10,000 problems, and takes no revocation list with more', () => {
  const { problems, entries } = parseAuthorizedKeys(`${'x\n'.repeat(10_005)}${rsa}`);
  expect([problems.length, entries.length]).toEqual([10_001, 1]);
  expect(problems.at(-1)).toMatchObject({ line: 10_001, code: 'limit-exceeded' });
  expect(verdictOf(() => parseRevokedKeys(`${'# a\r# b\n'.repeat(10_001)}x${rsa}`))).toBe('limit-exceeded');
});

it('gives up on a file that keeps being rewritten', async () => {
  const path = scratchFile(ed25519);
  const change = (file) => {
    fs.writeFileSync(path, `# ${randomUUID()}\n`);
    return adding(rsa)(file);
  };
  await expect(editAuthorizedKeys(path, change)).rejects.toThrow('keeps changing');
});

it.each(['SIGINT', 'SIGTERM', 'SIGKILL'])(
  'clears the lock and the temporary file of an edit that %s ended',
  async (signal) => {
    const path = scratchFile(ed25519);
    const child = node(`import { editAuthorizedKeys } from '@sshwire/trust/node';
    await editAuthorizedKeys(${JSON.stringify(path)}, () => { console.log('held'); for (;;); });`);
    onTestFinished(() => void child.kill('SIGKILL'));
    await once(child.stdout, 'data');
    fs.writeFileSync(join(dirname(path), `.file.${randomUUID()}`), 'half');
    const edit = editAuthorizedKeys(path, adding(rsa));
    expect(read(path)).toBe(ed25519);
    child.kill(signal);
    await edit;
    expect([read(path), fs.readdirSync(dirname(path))]).toEqual([ed25519 + rsa, ['file']]);
  },
);

it('clears an old lock that names no owner', async () => {
  const path = scratchFile(ed25519);
  fs.writeFileSync(`${path}.lock`, '');
  fs.utimesSync(`${path}.lock`, 1, 1);
  expect((await editAuthorizedKeys(path, adding(rsa))).changed).toBe(true);
});

it('writes through a link to a file that does not exist yet', async () => {
  const path = scratchPath();
  fs.symlinkSync('real', path);
  await editKnownHosts(path, (file) => addKnownHost(file, { host: 'a', key: parsePublicKey(rsa) }));
  expect([fs.lstatSync(path).isSymbolicLink(), read(join(dirname(path), 'real'))]).toEqual([
    true,
    expect.stringMatching(/^a ssh-rsa/),
  ]);
});

it('puts the backup in the place of a link, and not where that leads', async () => {
  const [path, other] = [scratchFile(`a ${rsa}`), scratchFile('mine')];
  fs.symlinkSync(other, `${path}.old`);
  await editKnownHosts(path, (file) => removeKnownHost(file, { host: 'a' }), { backup: true });
  expect([path, `${path}.old`, other].map(read)).toEqual(['', `a ${rsa}`, 'mine']);
});

it.each(['', '# a', '# a\r\n', `bad\n${p256}`, p256.trim()])(
  'adding to %j gives what reading the result would',
  (text) => {
    const start = parseAuthorizedKeys(text);
    const [one, branch] = [adding(rsa)(start), adding(ed25519)(start)];
    const both = adding(ed25519)(one);
    for (const file of [one, branch, both]) expect(file).toEqual(parseAuthorizedKeys(formatAuthorizedKeys(file)));
    const admits = (line) => (file) =>
      verdictOf(() => verifyAuthorizedKey(file, { key: parsePublicKey(line) })) === 'accepted';
    expect([start, one, branch, both].map(admits(rsa))).toEqual([false, true, false, true]);
    expect([start, one, branch, both].map(admits(ed25519))).toEqual([false, false, true, true]);
  },
);
