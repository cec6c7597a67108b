import { join } from 'node:path';

const root = join(import.meta.dirname, '../..');

export const shared = { testTimeout: 180_000, hookTimeout: 180_000, setupFiles: ['test/support/setup.ts'] };

/** Runs tests on the source of every package, with `#backend` resolved as package.json resolves it for `backend`. */
export function sources(backend) {
  return {
    name: 'sshwire-sources',
    enforce: 'pre',
    resolveId(id, importer = '') {
      if (id === '#backend') return importer.replace(/(packages\/[^/]+\/src)\/.*/, `$1/backend/${backend}.ts`);
      if (id.startsWith('#test/')) return join(root, 'test/support', `${id.slice('#test/'.length)}.ts`);
      const [scope, name, entry = 'index'] = id.split('/');
      return scope === '@sshwire' ? join(root, 'packages', name, 'src', `${entry}.ts`) : undefined;
    },
  };
}
