import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { beforeAll, describe, expect, it } from 'vitest';
import { openPage } from '#test/browser';
import { fixture, fixturePath } from '#test/fixtures';
import { binary, CONSUMER_TSCONFIG, PACKAGES } from '#test/packages';
import { scratchPath } from '#test/scratch';
import { describeWith, repository } from '#test/tools';
import { projectWith, runSlow } from './npm.js';

const RUNTIMES = ['node@26', 'bun@1.5', 'deno@2.9'];
const PASSED = 'passed 23 checks';

const tarballOf = (name) =>
  join(
    packed,
    readdirSync(packed).find((file) => file.startsWith(`sshwire-${name}-`)),
  );
const packed = dirname(scratchPath());
const names = [...PACKAGES.map(({ name }) => name), 'cli'];

beforeAll(() => {
  for (const folder of [...PACKAGES.map((entry) => entry.folder), join(repository, 'apps/cli')])
    runSlow(binary('pnpm'), ['pack', '--pack-destination', packed], folder);
});

it.each(names)('publint and attw find nothing in @sshwire/%s', (name) => {
  expect(runSlow(binary('publint'), ['run', '--strict', tarballOf(name)], packed)).toContain('All good');
  if (name !== 'cli') runSlow(binary('attw'), [tarballOf(name), '--profile', 'esm-only'], packed);
});

it.each(PACKAGES)(
  '@sshwire/$name works with only the layers below it, and ships its licence, README and sources',
  ({ name, entries }) => {
    const below = (layer) => [
      layer,
      ...Object.keys(PACKAGES.find((entry) => entry.name === layer).manifest.dependencies ?? {}).flatMap(
        (dependency) => (dependency.startsWith('@sshwire/') ? below(dependency.slice(9)) : []),
      ),
    ];
    const project = projectWith([...new Set(below(name))].map(tarballOf));
    for (const { specifier } of entries) {
      expect(
        Number(runSlow(process.execPath, ['-p', `Object.keys(require('${specifier}')).length`], project)),
      ).toBeGreaterThan(0);
    }
    const installed = join(project, 'node_modules/@sshwire', name);
    const sources = readdirSync(join(installed, 'dist'))
      .filter((file) => file.endsWith('.js.map'))
      .flatMap((file) => JSON.parse(readFileSync(join(installed, 'dist', file), 'utf8')).sources);
    expect(sources).not.toEqual([]);
    expect(
      ['../LICENSE', '../README.md', ...sources].filter((file) => !existsSync(join(installed, 'dist', file))),
    ).toEqual([]);
  },
);

describe('a consumer of all the tarballs', () => {
  const consumer = {};
  const inProject = (command, ...args) => runSlow(command, args, consumer.folder);

  beforeAll(() => {
    consumer.folder = projectWith([...names.map(tarballOf), '@types/node@20']);
    const fixtures = Object.fromEntries(readdirSync(fixturePath('')).map((name) => [name, fixture(name)]));
    writeFileSync(join(consumer.folder, 'fixtures.ts'), `export const FIXTURES = ${JSON.stringify(fixtures)};`);
    writeFileSync(join(consumer.folder, 'tsconfig.json'), CONSUMER_TSCONFIG);
    copyFileSync(join(import.meta.dirname, 'smoke.ts'), join(consumer.folder, 'smoke.ts'));
    inProject(binary('tsc'));
  });

  it('type-checks, and passes on this Node with either back end', () => {
    for (const flags of [[], ['--conditions=browser']])
      expect(inProject(process.execPath, ...flags, 'smoke.js').trim()).toBe(PASSED);
  });

  it('has a working sshwire command', () => {
    expect(inProject(join(consumer.folder, 'node_modules/.bin/sshwire'), 'inspect', fixturePath('rsa.pub'))).toContain(
      fixture('rsa.fingerprints').split(' ')[1],
    );
  });

  it.each(RUNTIMES)('passes on %s', (runtime) => {
    const [name, version] = runtime.split('@');
    const program = join(projectWith([runtime]), 'node_modules/.bin', name);
    expect(inProject(program, '--version')).toContain(`${version}.`);
    expect(inProject(program, ...(name === 'deno' ? ['run', '--no-prompt'] : []), 'smoke.js').trim()).toBe(PASSED);
  });

  describeWith(['chromium'], 'in Chromium', () => {
    it('passes', async () => {
      const { outputFiles } = await build({
        entryPoints: [join(consumer.folder, 'smoke.js')],
        bundle: true,
        format: 'esm',
        platform: 'browser',
        write: false,
      });
      const file = join(consumer.folder, 'smoke.html');
      writeFileSync(file, `<!doctype html><meta charset="utf-8"><script type="module">${outputFiles[0].text}</script>`);
      const { page } = await openPage();
      const outcome = Promise.any(['console', 'pageerror'].map((event) => page.waitForEvent(event, { timeout: 0 })));
      await page.goto(`file://${file}`);
      expect(await outcome.then((event) => event.message ?? event.text())).toBe(PASSED);
    });
  });
});
