import { chmodSync } from 'node:fs';
import { dirname } from 'node:path';
import { scratchFile, scratchPath } from './scratch.js';
import { cliPath, run } from './tools.js';

/** The CLI as one program, which is what `gpg.ssh.program` takes. */
export function sshwireProgram() {
  const path = scratchFile(`#!/bin/sh\nexec '${process.execPath}' '${cliPath}' "$@"\n`, 'sshwire');
  chmodSync(path, 0o700);
  return path;
}

/** A new repository, as a function that makes the arguments for git in it. */
export function createRepository() {
  const folder = dirname(scratchPath());
  run('git', ['init', '-q', folder]);
  return (settings, ...args) => {
    const all = { 'user.name': 'Test', 'user.email': 'test@example.com', 'gpg.format': 'ssh', ...settings };
    return ['-C', folder, ...Object.entries(all).flatMap(([name, value]) => ['-c', `${name}=${value}`]), ...args];
  };
}
