import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Duplex } from 'node:stream';
import { openSftp } from '@sshwire/sftp';
import { onTestFinished } from 'vitest';
import { locateTool } from './locate-tool.js';
import { scratchPath } from './scratch.js';

export const newFolder = () => dirname(scratchPath());
export const digestOf = (bytes) => createHash('sha256').update(bytes).digest('hex');
/** Bytes that do not repeat, so that a misplaced piece shows. */
export const sample = (size, seed = '') => createHash('shake128', { outputLength: size }).update(seed).digest();

/** A new folder with these files. A name that ends in a slash is an empty folder. */
export function folderWith(files) {
  const folder = newFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(join(folder, name.endsWith('/') ? name : dirname(name)), { recursive: true });
    if (!name.endsWith('/')) writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Every path in a folder, with a file's text, or its digest if it is long. */
export function contentsOf(folder) {
  const describe = (bytes) => (bytes.length > 100 ? digestOf(bytes) : String(bytes));
  return Object.fromEntries(
    readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) return [[entry.name, entry.isFile() ? describe(readFileSync(path)) : 'special']];
      const inner = Object.entries(contentsOf(path)).map(([name, value]) => [`${entry.name}/${name}`, value]);
      return inner.length > 0 ? inner : [[`${entry.name}/`, '']];
    }),
  );
}

/** A program that speaks SFTP on its standard streams, until the test ends. */
export function startProgram(command, args = [], options = {}) {
  const child = spawn(locateTool(command), args, { stdio: ['pipe', 'pipe', 'ignore'], ...options });
  child.stdin.on('error', () => {});
  onTestFinished(() => void child.kill());
  return child;
}

export const streamOf = (child) => Duplex.from({ readable: child.stdout, writable: child.stdin });

/** A session with OpenSSH's sftp-server, whose relative paths start in `folder`. */
export const serve = (folder, ...args) => openSftp(streamOf(startProgram('sftp-server', args, { cwd: folder })));
