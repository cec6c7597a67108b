import { defineConfig } from 'vitest/config';
import { shared, sources } from './test/support/vitest-settings.js';

// These tests install from the npm registry, so they take minutes and are apart from `npm test`.
export default defineConfig({
  plugins: [sources('node')],
  test: {
    ...shared,
    testTimeout: 900_000,
    hookTimeout: 900_000,
    globalSetup: ['test/release/pack.ts'],
    fileParallelism: false,
    include: ['test/release/*.test.ts'],
  },
});
