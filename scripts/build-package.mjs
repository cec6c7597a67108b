// Builds the package in the current folder. Each entry point is bundled, because Node takes longer to find and link a
// file than to run it.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'rolldown';
import { bundledLicences } from './bundled-licences.mjs';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.keys(manifest.exports).map((path) => path.slice('./'.length) || 'index');
const backends = manifest.imports ? ['backend/node', 'backend/portable'] : [];

/** @type {import('rolldown').InputOptions} */
const common = {
  input: Object.fromEntries([...entries, ...backends].map((name) => [name, `src/${name}.ts`])),
  platform: 'neutral',
  transform: { target: 'es2023' },
  treeshake: { moduleSideEffects: false },
};
// The sources are published beside the maps.
const output = { dir: 'dist', sourcemap: true, sourcemapExcludeSources: true, minify: false };

rmSync('dist', { recursive: true, force: true });
await build({ ...common, external: /^(?:[@#]|node:|ssh2$)/, output: { ...output, chunkFileNames: 'chunk-[hash].js' } });

// For loaders that cannot require ESM, such as Jest. The noble libraries are ESM only, so they go inside.
await build({
  ...common,
  external: /^(?:@sshwire\/|#|node:|ssh2$)/,
  output: {
    ...output,
    format: 'cjs',
    strict: true,
    sourcemap: false,
    entryFileNames: '[name].cjs',
    chunkFileNames: 'chunk-[hash].cjs',
    footer: ({ moduleIds }) => bundledLicences(moduleIds),
  },
});

// tsc puts the declarations in dist/types. As CommonJS they serve both formats, so a class has one type in a program.
mkdirSync('dist/types');
writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');
for (const name of entries) writeFileSync(`dist/${name}.d.ts`, `export * from './types/${name}.js';\n`);
