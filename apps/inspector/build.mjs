// Builds dist/index.html, with the script and the styles inside it and a policy that allows nothing else.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { bundledLicences } from '../../scripts/bundled-licences.mjs';

const { outputFiles, metafile } = await build({
  entryPoints: ['src/main.ts'],
  bundle: true,
  platform: 'browser',
  target: 'es2023',
  minify: true,
  legalComments: 'none',
  metafile: true,
  write: false,
});

// A browser hashes these after it has made every line ending LF.
const script = (outputFiles[0].text + bundledLicences(Object.keys(metafile.inputs))).replaceAll('\r\n', '\n');
const style = readFileSync('src/page.css', 'utf8');
const allow = (text) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
const policy = `default-src 'none'; script-src ${allow(script)}; style-src ${allow(style)}; img-src data:; base-uri 'none'; form-action 'none'`;

// The page is not released by itself. Like the command, it bundles the libraries, so it goes by the command's version.
const { version } = JSON.parse(readFileSync('../cli/package.json', 'utf8'));

const parts = {
  version,
  policy: `<meta http-equiv="Content-Security-Policy" content="${policy}">`,
  style: `<style>${style}</style>`,
  script: `<script>${script}</script>`,
};
mkdirSync('dist', { recursive: true });
writeFileSync(
  'dist/index.html',
  readFileSync('src/page.html', 'utf8').replace(/<!-- (policy|style|script|version) -->/g, (_, name) => parts[name]),
);
