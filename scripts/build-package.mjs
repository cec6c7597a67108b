// Builds the package in the current folder. Each entry point is bundled, because Node takes longer to find and link a
// file than to run it.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { build } from 'esbuild';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const targets = Object.values({ ...manifest.exports, ...manifest.imports }).flatMap(Object.values);
const sources = targets
  .filter((path) => path.endsWith('.js'))
  .map((path) => path.replace(/^\.\/dist\/(.*)\.js$/, 'src/$1.ts'));

const COMBINATOR_CALL =
  /(?<![.\w]|function )(?:struct|variant|transform|checked|prefixed|repeated|counted|enumerated|owned|secret|label|fixedBytes|withMagic|sequence|element|optional|octetString|bitString)\(/g;

/**
 * Declaring a layout has no side effect. Saying so lets users' bundlers drop the layouts that they do not use.
 * @type {import('esbuild').Plugin}
 */
const markLayoutsPure = {
  name: 'mark-layouts-pure',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const lines = readFileSync(path, 'utf8').split('\n');
      const isComment = (/** @type {string} */ line) => /^\s*(?:\/\*|\*)/.test(line);
      const contents = lines
        .map((line) => (isComment(line) ? line : line.replace(COMBINATOR_CALL, '/*@__PURE__*/$&')))
        .join('\n');
      return { contents, loader: 'ts' };
    });
  },
};

rmSync('dist', { recursive: true, force: true });
const { outputFiles } = await build({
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
  plugins: [markLayoutsPure],
  write: false,
});

for (const { path, text } of outputFiles) {
  mkdirSync(dirname(path), { recursive: true });
  // These imports only order side effects, of which there are none, and make users' bundlers warn.
  writeFileSync(path, text.replace(/^import "[./]+chunk-\w+\.js";$/gm, ''));
}
