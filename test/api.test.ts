import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { publicDeclarations } from '#test/declarations';
import { PACKAGES } from '#test/packages';

describe.each(PACKAGES)('@sshwire/$name', ({ folder, entries }) => {
  it('has the API in its snapshot (after a change on purpose: npm test -- api -u)', async () => {
    const sections = entries.map(({ specifier, types }) => {
      const declarations = publicDeclarations(types).map(({ code, isExported }) =>
        isExported ? `export ${code}` : code,
      );
      return `// ${specifier}\n\n${declarations.join('\n')}\n`;
    });
    await expect(sections.join('\n')).toMatchFileSnapshot(join(folder, 'api.snap'));
  });

  it('documents every function, class and constant that it exports', () => {
    const values = entries
      .flatMap(({ types }) => publicDeclarations(types))
      .filter(({ isExported, isValue }) => isExported && isValue);
    expect(values.length).toBeGreaterThan(1);
    expect(values.filter(({ isDocumented }) => !isDocumented).map(({ name }) => name)).toEqual([]);
  });
});
