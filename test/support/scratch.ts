import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Removed when the test file ends. */
export const scratchRoot = mkdtempSync(join(tmpdir(), 'sshwire-'));

/** A path in a new, empty folder. */
export const scratchPath = (name = 'file') => join(mkdtempSync(join(scratchRoot, 't')), name);

export function scratchFile(content, name = 'file') {
  const path = scratchPath(name);
  writeFileSync(path, content, { mode: 0o600 });
  return path;
}
