import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';

/**
 * A comment with the licence of each library in a bundle, which those licences ask for.
 * @param {import('esbuild').Metafile} metafile
 */
export function bundledLicences(metafile) {
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  );
  const notices = [...new Set(folders)].sort().map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name)) ?? 'LICENSE';
    return `${basename(folder)}\n\n${readFileSync(join(folder, file), 'utf8').trim()}`;
  });
  return `/*! Bundled libraries\n\n${notices.join('\n\n\n')}\n*/\n`;
}
