import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { binary, PACKAGES } from '#test/packages';
import { scratchRoot } from '#test/scratch';
import { PUBLISHED, tarballOf } from './consumer.js';
import { projectWith, runSlow } from './npm.js';

it.each(PUBLISHED)('publint and attw find nothing in @sshwire/%s', (name) => {
  expect(runSlow(binary('publint'), ['run', '--strict', tarballOf(name)], scratchRoot)).toContain('All good');
  if (name !== 'cli') expect(runSlow(binary('attw'), [tarballOf(name)], scratchRoot)).toContain('No problems found');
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

it('each CommonJS file that holds a library holds its licence', () => {
  const bundles = PACKAGES.flatMap(({ folder }) =>
    readdirSync(join(folder, 'dist'), { recursive: true })
      .filter((file) => file.endsWith('.cjs'))
      .map((file) => readFileSync(join(folder, 'dist', file), 'utf8')),
  ).filter((text) => text.includes('node_modules/@noble/'));
  expect(bundles.length).toBeGreaterThan(2);
  for (const text of bundles) expect(text.slice(text.indexOf('/*! Bundled'))).toMatch(/Paul Miller.+hereby granted/s);
});
