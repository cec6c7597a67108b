import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fixture } from './fixtures.js';
import { locateTool } from './locate-tool.js';
import { serveProgram } from './network.js';
import { scratchFile, scratchPath } from './scratch.js';
import { user } from './sshd.js';
import { run } from './tools.js';

/** Dropbear on a loopback port. It lets the `ed25519` fixture in. */
export async function startDropbear() {
  const home = scratchPath('home');
  mkdirSync(join(home, '.ssh'), { recursive: true, mode: 0o700 });
  writeFileSync(join(home, '.ssh/authorized_keys'), fixture('ed25519.pub'), { mode: 0o600 });
  const hostKeys = ['p256', 'ed25519', 'rsa'].flatMap((name) => {
    const path = scratchPath();
    run('dropbearconvert', ['openssh', 'dropbear', scratchFile(fixture(name)), path]);
    return ['-r', path];
  });
  // Dropbear takes the home folder only from the list of accounts, so nss_wrapper gives it a list of its own.
  const env = {
    LD_PRELOAD: 'libnss_wrapper.so',
    NSS_WRAPPER_PASSWD: scratchFile(`${user}:x:${process.getuid()}:${process.getgid()}::${home}:/bin/sh\n`),
    NSS_WRAPPER_GROUP: scratchFile(`${user}:x:${process.getgid()}:\n`),
  };
  return { port: await serveProgram(locateTool('dropbear'), ['-i', '-s', '-m', ...hostKeys], env) };
}
