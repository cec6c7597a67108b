import { defineConfig } from 'vitest/config';
import { minifiedBundles } from './test/support/minified-bundles.js';
import { shared, sources } from './test/support/vitest-settings.js';

// The packages' own tests, on what a user's bundler makes of them. SSHWIRE_INSTALLED is a project that has them installed.
export default defineConfig({
  test: {
    projects: ['node', 'portable'].map((backend) => ({
      plugins: [minifiedBundles(process.env.SSHWIRE_INSTALLED, backend), sources(backend)],
      test: {
        ...shared,
        name: backend,
        env: { SSHWIRE_TEST_BACKEND: backend },
        include: ['packages/*/test/**/*.test.ts', 'test/field/habits.test.ts'],
        exclude: [
          '**/*internals.test.ts',
          '**/node_modules/**',
          ...(backend === 'portable' ? ['packages/{connect,ssh2}/**'] : []),
        ],
      },
    })),
  },
});
