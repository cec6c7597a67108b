import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { binary, PACKAGES } from '#test/packages';
import { scratchPath } from '#test/scratch';
import { repository } from '#test/tools';
import { PASSED, tarballOf, withSmokeSuite } from './consumer.js';
import { runSlow, scratchClone } from './npm.js';
import { runBeside, startRegistry } from './registry.js';

const BUMPS = ['patch', 'minor', 'major'];
const registry = await startRegistry();
afterAll(registry.close);

/** Each package's version: today's, and after each bump of wire. */
const releases = [];
const publish = (tarballs) =>
  releases.push(Object.fromEntries(tarballs.map(registry.add).map(({ name, version }) => [name, version])));

beforeAll(() => {
  publish(PACKAGES.map(({ name }) => tarballOf(name)));
  const clone = builtClone();
  for (const bump of BUMPS) {
    writeFileSync(join(clone, '.changeset/next.md'), `---\n'@sshwire/wire': ${bump}\n---\n\nA change.\n`);
    runSlow(binary('changeset'), ['version'], clone);
    const packed = dirname(scratchPath());
    runSlow(binary('pnpm'), ['--filter', './packages/*', 'pack', '--pack-destination', packed], clone);
    publish(readdirSync(packed).map((file) => join(packed, file)));
  }
});

/** With no pending changesets, and with the links by which pnpm finds each sibling's version. */
function builtClone() {
  const clone = scratchClone();
  for (const file of readdirSync(join(clone, '.changeset')))
    if (file.endsWith('.md')) rmSync(join(clone, '.changeset', file));
  symlinkSync(join(repository, 'node_modules'), join(clone, 'node_modules'));
  for (const { name, folder } of PACKAGES) {
    const copy = join(clone, 'packages', name);
    cpSync(join(folder, 'dist'), join(copy, 'dist'), { recursive: true });
    mkdirSync(join(copy, 'node_modules'));
    symlinkSync('../..', join(copy, 'node_modules/@sshwire'));
  }
  return clone;
}

it.each(['npm', 'pnpm'].flatMap((manager) => BUMPS.map((bump) => [manager, bump])))(
  'with %s, packages from before and after a %s of wire compile and work as one',
  async (manager, bump) => {
    const [before, after] = releases.slice(BUMPS.indexOf(bump));
    expect(after['@sshwire/wire']).not.toBe(before['@sshwire/wire']);
    // The agent and the program then disagree on private-keys too. The two managers get opposite halves.
    const isOld = (name) => /wire\/(?:wire|keys|private-keys|trust|config)$/.test(name) === (manager === 'npm');
    const dependencies = Object.fromEntries(
      Object.keys(after).map((name) => [name, (isOld(name) ? before : after)[name]]),
    );
    const folder = dirname(scratchPath());
    const manifest = { private: true, type: 'module', dependencies: { ...dependencies, '@types/node': '20' } };
    writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
    writeFileSync(join(folder, '.npmrc'), registry.npmrc);
    await runBeside(manager === 'npm' ? 'npm' : binary('pnpm'), ['install', '--ignore-scripts'], folder);

    const wires = runSlow('find', ['node_modules', '-path', '*/@sshwire/wire/package.json'], folder).trim().split('\n');
    const versions = new Set(wires.map((file) => JSON.parse(readFileSync(join(folder, file), 'utf8')).version));
    if (bump === 'major') expect(versions.size).toBe(2);
    expect(withSmokeSuite(folder).run(process.execPath, 'main.js')).toBe(PASSED);
  },
);
