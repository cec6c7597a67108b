import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { repository } from './tools.js';

export const PACKAGES = readdirSync(join(repository, 'packages')).map((name) => {
  const folder = join(repository, 'packages', name);
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const entries = Object.entries(manifest.exports).map(([path, { types }]) => ({
    specifier: manifest.name + path.slice(1),
    types: join(folder, types.require),
  }));
  return { name, folder, manifest, entries };
});

export const binary = (name) => join(repository, 'node_modules/.bin', name);

/** The strictest settings that a user is likely to have. */
export const CONSUMER_TSCONFIG = JSON.stringify({
  compilerOptions: {
    strict: true,
    module: 'nodenext',
    target: 'es2023',
    lib: ['es2024'],
    types: ['node'],
    exactOptionalPropertyTypes: true,
    noUncheckedIndexedAccess: true,
  },
});
