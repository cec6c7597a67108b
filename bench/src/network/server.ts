import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fixture, run, scratchFile } from '../workbench.js';

/** One way to the server. */
export interface Link {
  readonly port: number;
  readonly user: string;
  /** An ssh_config in which every name leads there. */
  readonly configFile: string;
}

/** The sshd that is first on the PATH: directly, and at a round trip of 50 ms. */
export async function startServer(): Promise<{ near: Link; far: Link; stop(): void }> {
  // sshd confines its unprivileged child here when it runs as root.
  if (process.getuid?.() === 0)
    for (const folder of ['/run/sshd', '/var/empty']) mkdirSync(folder, { recursive: true });
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = Object(probe.address());
  await once(probe.close(), 'close');
  const log = scratchFile('sshd.log', '');
  const lines = [
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${scratchFile('host', fixture('ca'))}`,
    `AuthorizedKeysFile ${scratchFile('authorized', fixture('ed25519.pub'))}`,
    ...[
      'StrictModes no',
      'PidFile none',
      'PermitUserRC no',
      'Subsystem sftp internal-sftp',
      'SetEnv HOME=/nonexistent',
    ],
  ];
  const program = run('sh', ['-c', 'PATH=$PATH:/usr/sbin command -v sshd']).trim();
  const sshd = spawn(program, ['-D', '-E', log, '-f', scratchFile('sshd_config', lines.join('\n'))]);
  while (!readFileSync(log, 'utf8').includes('Server listening')) {
    if (sshd.exitCode !== null) throw new Error(`sshd did not start: ${readFileSync(log, 'utf8')}`);
    await sleep(20);
  }
  const relay = spawn(process.execPath, [join(import.meta.dirname, 'relay.js'), `${port}`, '25']);
  const far = linkTo(Number(String(await once(relay.stdout, 'data'))));
  return { near: linkTo(port), far, stop: () => void [sshd, relay].map((child) => child.kill()) };
}

function linkTo(port: number): Link {
  const lines = [
    `Port ${port}`,
    `IdentityFile ${scratchFile('identity', fixture('ed25519'))}`,
    `UserKnownHostsFile ${scratchFile('known_hosts', `* ${fixture('ca.pub')}`)}`,
    ...[
      'HostName 127.0.0.1',
      'IdentityAgent none',
      'UpdateHostKeys no',
      'Ciphers aes128-gcm@openssh.com',
      'BatchMode yes',
    ],
  ];
  return { port, user: userInfo().username, configFile: scratchFile(`config${port}`, lines.join('\n')) };
}
