import { readdirSync, readFileSync } from 'node:fs';
import { basename, join, sep } from 'node:path';

/**
 * A comment with the licence of each library in a bundle, which those licences ask for.
 * @param {string[]} files The paths of all that went into the bundle.
 */
export function bundledLicences(files) {
  const folders = files.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path.replaceAll(sep, '/')) ?? []);
  if (folders.length === 0) return '';
  const notices = [...new Set(folders)].sort().map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name)) ?? 'LICENSE';
    return `${basename(folder)}\n\n${readFileSync(join(folder, file), 'utf8').trim()}`;
  });
  return `/*! Bundled libraries\n\n${notices.join('\n\n\n')}\n*/\n`;
}
