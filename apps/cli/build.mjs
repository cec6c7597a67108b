import { build } from 'esbuild';

await build({
  entryPoints: ['src/main.ts'],
  outfile: 'dist/main.js',
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  // Start-up is mostly parsing, and importing Node's own modules, which also loads every lazy part that they export.
  minify: true,
  format: 'iife',
  banner: { js: 'const require = process.getBuiltinModule;' },
});
