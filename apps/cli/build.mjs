import { appendFileSync } from 'node:fs';
import { build } from 'esbuild';
import { bundledLicences } from '../../scripts/bundled-licences.mjs';

/** main.js loads network.js only for a command that connects. */
const networkApart = {
  name: 'network-apart',
  setup: ({ onResolve }) => onResolve({ filter: /\/network\.js$/ }, () => ({ path: './network.js', external: true })),
};

for (const [name, options] of Object.entries({
  // Start-up is mostly parsing, and importing Node's own modules, which also loads every lazy part that they export.
  main: { format: 'iife', banner: { js: 'const require = process.getBuiltinModule;' }, plugins: [networkApart] },
  network: { format: 'esm' },
})) {
  const outfile = `dist/${name}.js`;
  const { metafile } = await build({
    entryPoints: [`src/${name}.ts`],
    outfile,
    bundle: true,
    platform: 'node',
    target: 'node20.19',
    metafile: true,
    legalComments: 'none',
    minify: true,
    ...options,
  });
  appendFileSync(outfile, bundledLicences(Object.keys(metafile.inputs)));
}
