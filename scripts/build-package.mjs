// Builds the package in the current folder. Each entry point is bundled, because Node takes longer to find and link a
// file than to run it.
import { readFileSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const targets = Object.values({ ...manifest.exports, ...manifest.imports }).flatMap(Object.values);
const sources = targets
  .filter((path) => path.endsWith('.js'))
  .map((path) => path.replace(/^\.\/dist\/(.*)\.js$/, 'src/$1.ts'));

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: [...new Set(sources)],
  outbase: 'src',
  outdir: 'dist',
  bundle: true,
  splitting: true,
  packages: 'external',
  external: ['#backend'],
  format: 'esm',
  platform: 'neutral',
  target: 'es2023',
  sourcemap: true,
  // The sources are published beside it.
  sourcesContent: false,
  logLevel: 'warning',
});
