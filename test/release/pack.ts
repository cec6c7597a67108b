import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const root = join(import.meta.dirname, '../..');

/** Packs everything that is published, once for all the release tests. */
export default function pack({ provide }) {
  const packed = mkdtempSync(join(tmpdir(), 'sshwire-packed-'));
  for (const folder of [...readdirSync(join(root, 'packages')).map((name) => `packages/${name}`), 'apps/cli'])
    execFileSync(join(root, 'node_modules/.bin/pnpm'), ['pack', '--pack-destination', packed], {
      cwd: join(root, folder),
    });
  provide('packed', packed);
  return () => rmSync(packed, { recursive: true });
}
