import { defineConfig } from 'vitest/config';
import { shared, sources } from './test/support/vitest-settings.js';

export default defineConfig({
  test: {
    // Most of the time goes to waiting for other programs, so no core is kept free.
    maxWorkers: '100%',
    globalSetup: ['test/support/announce-missing-tools.ts'],
    projects: [
      {
        plugins: [sources('node')],
        test: {
          ...shared,
          name: 'node',
          include: ['{packages,apps}/*/test/**/*.test.ts', '{test,examples/test}/**/*.test.ts'],
          exclude: ['test/release/**'],
        },
      },
      {
        plugins: [sources('portable')],
        test: {
          ...shared,
          name: 'portable',
          env: { SSHWIRE_TEST_BACKEND: 'portable' },
          include: ['packages/*/test/**/*.test.ts', 'test/field/habits.test.ts'],
          // These have no back end, or are for Node alone.
          exclude: ['packages/{wire,strings,sftp,connect,ssh2}/**', '**/node_modules/**'],
        },
      },
    ],
  },
});
