// Builds the package in the current folder three times: for runtimes, for bundlers, and as CommonJS.

import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'rolldown';
import { bundledLicences } from './bundled-licences.mjs';
import { runTool } from './workspace.mjs';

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

// Each entry point is one file, because Node takes longer to find and link a file than to run it.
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

// A bundler cannot tell that a call such as `struct(…)` has no effect, so it keeps every layout of a file that it uses, and all
// that those import. It does leave out whole files, so it gets one for each source file.
await build({
  ...common,
  external: /^(?:[@#]|node:|ssh2$)/,
  output: {
    ...output,
    dir: 'dist/modules',
    preserveModules: true,
    preserveModulesRoot: 'src',
    paths: { '#backend': '#modules/backend' },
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

runTool('tsc', ['-p', process.cwd(), '--emitDeclarationOnly', '--outDir', resolve('dist/types')]);
// `#private` would make a class's type differ from that of the same class in another version of the package. Its line stays,
// for the declaration maps.
for (const name of readdirSync('dist/types', { recursive: true, encoding: 'utf8' })) {
  const file = `dist/types/${name}`;
  if (file.endsWith('.d.ts'))
    writeFileSync(file, readFileSync(file, 'utf8').replaceAll('\n    #private;\n', '\n    \n'));
}
// As CommonJS, the declarations serve both formats.
writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');
for (const name of entries) writeFileSync(`dist/${name}.d.ts`, `export * from './types/${name}.js';\n`);
