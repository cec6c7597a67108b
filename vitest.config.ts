import { join } from 'node:path';
import { defineConfig, type Plugin } from 'vitest/config';

const root = import.meta.dirname;

/** Runs tests on the source of every package, with `#backend` resolved as package.json resolves it for `backend`. */
function sources(backend: 'node' | 'portable'): Plugin {
  return {
    name: 'sshwire-sources',
    enforce: 'pre',
    resolveId(id: string, importer = ''): string | undefined {
      if (id === '#backend') return importer.replace(/(packages\/[^/]+\/src)\/.*/, `$1/backend/${backend}.ts`);
      if (id.startsWith('#test/')) return join(root, 'test/support', `${id.slice('#test/'.length)}.ts`);
      const [scope, name = '', entry = 'index'] = id.split('/');
      return scope === '@sshwire' ? join(root, 'packages', name, 'src', `${entry}.ts`) : undefined;
    },
  };
}

const shared = { testTimeout: 120_000, hookTimeout: 120_000, setupFiles: ['test/support/setup.ts'] };

export default defineConfig({
  test: {
    globalSetup: ['test/support/announce-missing-tools.ts'],
    projects: [
      {
        plugins: [sources('node')],
        test: {
          ...shared,
          name: 'node',
          include: ['{packages,apps}/*/test/**/*.test.ts', '{test,examples/test}/**/*.test.ts'],
        },
      },
      {
        plugins: [sources('portable')],
        test: {
          ...shared,
          name: 'portable',
          env: { SSHWIRE_TEST_BACKEND: 'portable' },
          include: ['packages/*/test/**/*.test.ts'],
          // These have no back end.
          exclude: ['packages/{wire,strings}/**'],
        },
      },
    ],
  },
});
