import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatPublicKey } from '@sshwire/keys';

export const CLI: string = join(import.meta.dirname, '../../apps/cli/dist/main.js');

// Where this is set, every Node process spends its first 70 ms or so on TLS certificates that nothing here uses.
delete process.env.NODE_EXTRA_CA_CERTS;

const folder = mkdtempSync(join(tmpdir(), 'sshwire-bench-'));
process.once('exit', () => rmSync(folder, { recursive: true, force: true }));

export function fixture(name: string): string {
  return readFileSync(join(import.meta.dirname, '../../test/fixtures', name), 'utf8');
}

export function scratchPath(name: string): string {
  return join(folder, name);
}

export function scratchFile(name: string, content: string): string {
  writeFileSync(scratchPath(name), content, { mode: 0o600 });
  return scratchPath(name);
}

export function run(command: string, args: readonly string[]): string {
  return execFileSync(command, args, { encoding: 'utf8', maxBuffer: 2 ** 30, cwd: import.meta.dirname });
}

/** Lines with Ed25519 keys that all differ. Parsing looks only at their length. */
export function keyLines(count: number, prefix: (index: number) => string = () => ''): string {
  const lines = Array.from({ length: count }, (_, index) => {
    const point = createHash('sha256').update(String(index)).digest();
    return `${prefix(index)}${formatPublicKey({ type: 'ssh-ed25519', point, comment: `user${index}@example.com` })}\n`;
  });
  return lines.join('');
}
