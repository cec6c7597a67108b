import { appendFileSync } from 'node:fs';
import { build } from 'esbuild';
import { bundledLicences } from '../../scripts/bundled-licences.mjs';

const outfile = 'dist/main.js';

const { metafile } = await build({
  entryPoints: ['src/main.ts'],
  outfile,
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  metafile: true,
  legalComments: 'none',
  // Start-up is mostly parsing, and importing Node's own modules, which also loads every lazy part that they export.
  minify: true,
  format: 'iife',
  banner: { js: 'const require = process.getBuiltinModule;' },
});
appendFileSync(outfile, bundledLicences(Object.keys(metafile.inputs)));
