import { readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, it } from 'vitest';
import { bodyOf } from '#test/bytes';
import { fixture, fixturePath } from '#test/fixtures';
import { binary, PACKAGES } from '#test/packages';
import { scratchFile, scratchPath } from '#test/scratch';
import { repository, tryRun } from '#test/tools';
import { describeWithConda, fromCondaForge } from './conda.js';
import { tarballOf } from './consumer.js';
import { projectWith, runSlow, scratchClone } from './npm.js';

const manifestIn = (tarball) => JSON.parse(runSlow('tar', ['-xOf', tarball, 'package/package.json']));
const fingerprint = fixture('rsa.fingerprints').split(' ')[1];

it('npm start sets up a fresh clone once, on standard error, and reads DER', () => {
  const options = {
    cwd: join(scratchClone(), 'test/fixtures'),
    timeout: 800_000,
    env: { HOME: process.env.SSHWIRE_REAL_HOME },
  };
  const der = scratchFile(bodyOf(fixture('rsa.spki')));
  const [first, second] = [1, 2].map(() =>
    tryRun('npm', ['start', '--', 'inspect', '--json', relative(options.cwd, der)], options),
  );
  expect(JSON.parse(first.stdout)).toMatchObject({ fingerprint });
  expect(first.stderr).not.toBe('');
  expect(second).toEqual({ status: 0, stdout: first.stdout, stderr: '' });
});

it('installing the repository from git gives a working sshwire', () => {
  const project = projectWith([`git+file://${scratchClone()}`]);
  expect(runSlow(join(project, 'node_modules/.bin/sshwire'), ['inspect', fixturePath('rsa.pub')], project)).toContain(
    fingerprint,
  );
});

it('every changeset can be applied', () => {
  const clone = scratchClone();
  writeFileSync(join(clone, '.changeset/fix.md'), "---\n'@sshwire/wire': patch\n---\n\nA fix.\n");
  symlinkSync(join(repository, 'node_modules'), join(clone, 'node_modules'));
  runSlow(binary('changeset'), ['version'], clone);
  expect(readdirSync(join(clone, '.changeset'))).toEqual(['config.json']);
});

it('a patch to @sshwire/strings bumps the CLI, which bundles it, and no other package', () => {
  const clone = scratchClone();
  const versions = () =>
    ['packages', 'apps'].flatMap((group) =>
      readdirSync(join(clone, group)).map(
        (name) => `${name} ${JSON.parse(readFileSync(join(clone, group, name, 'package.json'), 'utf8')).version}`,
      ),
    );
  const before = versions();
  for (const pending of readdirSync(join(clone, '.changeset')).filter((file) => file.endsWith('.md')))
    rmSync(join(clone, '.changeset', pending));
  writeFileSync(join(clone, '.changeset/fix.md'), "---\n'@sshwire/strings': patch\n---\n\nA fix.\n");
  symlinkSync(join(repository, 'node_modules'), join(clone, 'node_modules'));
  runSlow(binary('changeset'), ['version'], clone);
  expect(versions().filter((entry) => !before.includes(entry))).toEqual([
    expect.stringMatching(/^strings /),
    expect.stringMatching(/^cli /),
  ]);
});

it('the CLI names every library in it, and its tarball depends on none', () => {
  const { dependencies } = JSON.parse(readFileSync(join(repository, 'apps/cli/package.json'), 'utf8'));
  const bundled = PACKAGES.filter(({ name }) => name !== 'ssh2').map(({ manifest }) => [manifest.name, 'workspace:*']);
  expect(dependencies).toEqual(Object.fromEntries(bundled));
  expect(manifestIn(tarballOf('cli')).dependencies).toBeUndefined();
});

it.each([
  ['git@example.com:team/sshwire.git', 'git+https://example.com/team/sshwire.git'],
  ['https://name:secret@example.com/team/sshwire', 'git+https://example.com/team/sshwire.git'],
  ['/srv/git/sshwire', undefined],
])('with the remote %s, a tarball names the repository %s', (remote, url) => {
  const [clone, tarball] = [scratchClone(), scratchPath('wire.tgz')];
  runSlow('git', ['remote', 'add', 'origin', remote], clone);
  runSlow(binary('pnpm'), ['pack', '--out', tarball], join(clone, 'packages/wire'));
  expect(manifestIn(tarball).repository).toEqual(url && { type: 'git', url, directory: 'packages/wire' });
});

describeWithConda('actionlint', () => {
  it('finds nothing in the workflows', () => {
    const workflows = ['ci', 'release'].map((name) => `.github/workflows/${name}.yml`);
    expect(runSlow(join(fromCondaForge('actionlint'), 'bin/actionlint'), workflows, repository)).toBe('');
  });
});
