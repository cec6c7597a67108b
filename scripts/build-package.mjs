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
/** @type {import('rolldown').OutputOptions} */
const output = {
  dir: 'dist',
  sourcemap: true,
  // The sources are published beside the maps.
  sourcemapExcludeSources: true,
  minify: false,
  // The declarations have the documentation.
  comments: { jsdoc: false },
  footer: ({ moduleIds }) => bundledLicences(moduleIds),
};

rmSync('dist', { recursive: true, force: true });
await build({
  ...common,
  // Node's back end takes ML-DSA inside, as loading its files would slow every start by a quarter.
  external: (id, importer = '') =>
    /^(?:@sshwire\/|#|node:|ssh2$)/.test(id) || (id.startsWith('@') && !/backend.node\.ts$|@noble/.test(importer)),
  output: {
    ...output,
    chunkFileNames: 'chunk-[hash].js',
    codeSplitting: { groups: [{ name: 'shared', minShareCount: 2 }] },
  },
});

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
  },
});

// tsc puts the declarations in dist/types. As CommonJS they serve both formats, so a class has one type in a program.
mkdirSync('dist/types');
writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');
for (const name of entries) writeFileSync(`dist/${name}.d.ts`, `export * from './types/${name}.js';\n`);
