import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

function declarationsOf(specifier) {
  const [, name, entry = 'index'] = specifier.split('/');
  return join(import.meta.dirname, '../../packages', name, 'dist/types', `${entry}.d.ts`);
}

/** A declaration file's own declarations, and where each name that it imports or passes on comes from. */
function readModule(file) {
  const [declarations, origins, exported] = [new Map(), new Map(), []];
  // The compiler starts every statement, and every comment on one, in the first column.
  const text = readFileSync(file, 'utf8')
    .replace(/^ +\n/gm, '')
    .replace(/( *)\/\*\*[\s\S]*?\*\/\n?/g, (comment, indent, at, all) =>
      !indent && /[a-z]/.test(all[at + comment.length]) ? '@' : '',
    );
  for (const statement of text.match(/^@?[a-z].*(?:\n[ {}\])>].*)*/gm) ?? []) {
    const code = statement.replace(/^@/, '');
    const [, keyword, names, from] = /^(import|export) (?:type )?\{([^}]*)\} from '(.*)'/.exec(code) ?? [];
    for (const name of names?.replaceAll('type ', '').match(/\w+/g) ?? []) {
      if (from.startsWith('.')) origins.set(name, join(dirname(file), from.replace(/\.js$/, '.d.ts')));
      else if (keyword === 'export') origins.set(name, declarationsOf(from));
      if (keyword === 'export') exported.push(name);
    }
    const [, kind, name] =
      /^(?:export )?(?:declare )?(function|const|class|interface|type|enum) (\w+)/.exec(code) ?? [];
    if (!name) continue;
    if (!/[;}]$/.test(code)) throw new Error(`${name} was read only in part from ${file}`);
    if (code.startsWith('export')) exported.push(name);
    declarations.set(name, {
      code: code.replace(/^(export )?(declare )?/, ''),
      isValue: /function|const|class/.test(kind),
      isDocumented: statement.startsWith('@'),
    });
  }
  return { declarations, origins, exported };
}

/** What an entry point exports, then the unexported types that those declarations use. */
export function publicDeclarations(entry) {
  const found = new Map();
  function visit(file, name, isExported) {
    const { declarations, origins } = readModule(file);
    const declaration = declarations.get(name);
    if (!declaration && origins.has(name)) return visit(origins.get(name), name, isExported);
    if (!declaration && isExported) throw new Error(`${name} was not found in ${file}`);
    if (!declaration) return undefined;
    const known = found.get(`${name} ${file}`);
    found.set(`${name} ${file}`, { ...declaration, name, isExported: isExported || known?.isExported });
    if (!known) for (const used of new Set(declaration.code.match(/\b[A-Z]\w+/g))) visit(file, used, false);
  }
  for (const name of readModule(entry).exported) visit(entry, name, true);
  const order = ({ isExported, name }) => `${isExported ? 0 : 1}${name}`;
  return [...found.values()].sort((left, right) => (order(left) < order(right) ? -1 : 1));
}
