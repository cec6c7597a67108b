import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { describe, expect, it } from 'vitest';
import { publicDeclarations } from '#test/declarations';
import { PACKAGES } from '#test/packages';
import { repository } from '#test/tools';

/** Entries that exist only for sibling packages. A README says so, and does not index them. */
const FOR_SIBLINGS = /^@sshwire\/(?:wire\/(?:der|stream|support)|text\/node|certs\/rules|[\w-]+\/internal)$/;

const withoutCode = (text) => text.replace(/^```[\s\S]*?^```/gm, '');
const linksIn = (text) =>
  [...withoutCode(text).matchAll(/\]\(([^)\s]+)|^\[[^\]]+\]: (\S+)/gm)].map(([, inline, named]) => inline ?? named);
const anchorsIn = (text) =>
  withoutCode(text)
    .match(/(?<=^#+ ).*/gm)
    .map((heading) => `#${heading.toLowerCase().replace(/[^\w -]/g, '')}`.replaceAll(' ', '-'));

/**
 * The names in the first column of the tables under `## API`, by entry point. A `###` heading with an entry's name starts
 * that entry's tables; those before any belong to the main entry. A row counts only if it describes its names.
 */
function indexIn(text, mainEntry) {
  const section = text.split(/^## /m).find((part) => part.startsWith('API\n')) ?? '';
  const index = new Map();
  let entry = mainEntry;
  for (const line of section.split('\n')) {
    entry = /^### `(@sshwire\/.*)`/.exec(line)?.[1] ?? entry;
    const names = /^\|([^|]*)\| *[^\s|]/.exec(line)?.[1].match(/(?<=`)\w+(?=[`(])/g);
    if (names) index.set(entry, [...(index.get(entry) ?? []), ...names]);
  }
  return index;
}

describe.each(PACKAGES)('the README of @sshwire/$name', ({ folder, manifest, entries }) => {
  const text = readFileSync(join(folder, 'README.md'), 'utf8');
  const index = indexIn(text, manifest.name);
  const forUsers = entries.filter(({ specifier }) => !FOR_SIBLINGS.test(specifier));

  it('has the install line, and a sample that the tests of the docs run', () => {
    expect(text).toMatch(new RegExp(`^npm install (?:\\S+ )*${manifest.name}(?: |$)`, 'm'));
    expect(text).toMatch(/^```[jt]s$/m);
  });

  it.each(forUsers)(
    'indexes every value of $specifier, and nothing that it does not export',
    ({ specifier, types }) => {
      const exported = publicDeclarations(types).filter(({ isExported }) => isExported);
      const listed = index.get(specifier) ?? [];
      expect({
        missing: exported.filter(({ name, isValue }) => isValue && !listed.includes(name)).map(({ name }) => name),
        stale: listed.filter((each) => !exported.some(({ name }) => name === each)),
      }).toEqual({ missing: [], stale: [] });
    },
  );

  it('indexes only entries for users, and says that the rest are for the other packages', () => {
    const paragraphs = withoutCode(text).split('\n\n');
    const notes = paragraphs.filter((paragraph) => /other\s+(?:sshwire\s+)?packages/.test(paragraph)).join();
    const unexplained = entries.filter(({ specifier }) => FOR_SIBLINGS.test(specifier) && !notes.includes(specifier));
    expect(unexplained.map(({ specifier }) => specifier)).toEqual([]);
    expect([...index.keys()].sort()).toEqual(forUsers.map(({ specifier }) => specifier).sort());
  });

  it('links only to the web, to its own headings and to files in the tarball', () => {
    const isPacked = (path) => [...manifest.files, 'package.json', 'README.md'].includes(path.split('/')[0]);
    const works = (link) => {
      if (link.startsWith('https://')) return true;
      if (link.startsWith('#')) return anchorsIn(text).includes(link);
      const path = posix.normalize(link.split('#')[0]);
      return isPacked(path) && existsSync(join(folder, path));
    };
    expect(linksIn(text).filter((link) => !works(link))).toEqual([]);
  });
});

it('CONTRIBUTING.md points to docs that exist', () => {
  const links = linksIn(readFileSync(join(repository, 'CONTRIBUTING.md'), 'utf8'));
  expect(links).toContain('docs/development.md');
  expect(links.filter((link) => !existsSync(join(repository, link)))).toEqual([]);
});
