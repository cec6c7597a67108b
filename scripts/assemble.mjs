// Writes Argon2's compression function as a TypeScript module, so that building needs no assembler and bundling no loader.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

const folder = join(import.meta.dirname, '../packages/private-keys/src/kdf/argon2');
const binary = execFileSync('wat2wasm', [join(folder, 'compress.wat'), '--output=-']);
writeFileSync(
  join(folder, 'compress-binary.ts'),
  `// compress.wat in base64, written by scripts/assemble.mjs.\nexport const BINARY: string =\n  '${binary.toString('base64')}';\n`,
);
