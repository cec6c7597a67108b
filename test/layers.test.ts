import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchPath } from '#test/scratch';
import { repository, tryRun } from '#test/tools';

function checkLayers(source) {
  const base = scratchPath();
  mkdirSync(join(base, 'apps'), { recursive: true });
  for (const name of ['wire', 'text']) {
    mkdirSync(join(base, 'packages', name, 'src'), { recursive: true });
    writeFileSync(join(base, 'packages', name, 'package.json'), '{ "exports": { ".": "", "./der": "" } }');
  }
  writeFileSync(join(base, 'packages/text/src/index.ts'), source);
  return tryRun(process.execPath, [join(repository, 'scripts/check-layers.mjs'), base]);
}

it('lets a package import the entry points below it', () => {
  expect(checkLayers("import { a } from '@sshwire/wire/der';\nexport * from './own.js';").status).toBe(0);
});

it.each([
  ["import { hash } from '@sshwire/crypto';", 'not in a lower layer'],
  ["import type {\n  Key,\n} from '@sshwire/keys';", 'not in a lower layer'],
  ["await import('@sshwire/wire/dist/reader.js');", 'not an entry point'],
  ["export * from '../../wire/src/reader.js';", 'outside the package'],
  ["import 'node:fs';", 'needs Node'],
  ["Buffer.from('');", 'may not use Buffer'],
])('refuses %j', (source, reason) => {
  expect(checkLayers(source)).toMatchObject({ status: 1, stderr: expect.stringContaining(reason) });
});
