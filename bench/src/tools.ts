import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { AgentClient } from '@sshwire/agent';
import { connect } from '@sshwire/agent/node';
import { formatPublicKey } from '@sshwire/keys';
import { parsePrivateKey, unlockPrivateKey } from '@sshwire/private-keys';
import { contest } from './contest.js';
import { CLI, fixture, keyLines, run, scratchFile, scratchPath } from './workbench.js';

const AGENT_SIGNATURES = 1000;

export async function unlocking(): Promise<void> {
  const unlock = async (file: string): Promise<string> =>
    `${formatPublicKey((await unlockPrivateKey(readFileSync(file), 'secret')).publicKey)}\n`;
  const openSsh = scratchFile('key', fixture('ed25519'));
  const [ppk, passphrase] = [scratchPath('key.ppk'), scratchFile('passphrase', 'secret')];
  run('puttygen', [openSsh, '-o', ppk, '-P', '--new-passphrase', passphrase, '--ppk-param', 'passes=24']);
  run('ssh-keygen', ['-p', '-P', '', '-N', 'secret', '-a', '16', '-f', openSsh]);
  await contest({
    work: 'Unlock an OpenSSH key, 16 rounds',
    peer: '`ssh-keygen -y`',
    isLong: true,
    ours: () => unlock(openSsh),
    theirs: () => run('ssh-keygen', ['-y', '-P', 'secret', '-f', openSsh]),
  });
  await contest({
    work: 'Unlock a PPK v3 key, 8 MiB, 24 passes',
    peer: '`puttygen`',
    isLong: true,
    ours: () => unlock(ppk),
    theirs: () => run('puttygen', [ppk, '--old-passphrase', passphrase, '-O', 'text']),
    agree: (line, text) => line === fixture('ed25519.pub') && text.includes('private_exponent'),
  });
}

export async function processes(): Promise<void> {
  const list = scratchFile('list', keyLines(100_000));
  await contest({
    work: '`sshwire fingerprint`, 100,000 lines, whole process',
    peer: '`ssh-keygen -l`',
    isLong: true,
    ours: () => run(process.execPath, [CLI, 'fingerprint', list]),
    theirs: () => run('ssh-keygen', ['-l', '-f', list]),
  });
  const evaluate = (type: string, code: string) => (): string =>
    run(process.execPath, [`--input-type=${type}`, '-e', code]);
  await contest({
    work: 'Start Node and import `@sshwire/keys`',
    peer: 'requiring sshpk',
    isLong: true,
    ours: evaluate('module', "import '@sshwire/keys'"),
    theirs: evaluate('commonjs', "require('sshpk')"),
  });
  await contest({
    work: '`sshwire --version`',
    peer: 'bare Node',
    isLong: true,
    ours: () => run(process.execPath, [CLI, '--version']),
    theirs: () => run(process.execPath, ['--input-type=module', '-e', "console.log('0')"]),
    agree: (ours, theirs) => /^\d/.test(ours) && theirs === '0\n',
  });
}

/** Our client asks both agents. */
export async function agents(): Promise<void> {
  const key = parsePrivateKey(fixture('ed25519'));
  const stops: (() => void)[] = [];
  async function start(command: string, args: readonly string[], socket: string): Promise<AgentClient> {
    const child = spawn(command, [...args, socket], { stdio: ['ignore', 'pipe', 'inherit'] });
    stops.push(() => child.kill());
    await once(child.stdout, 'data');
    const client = await connect(socket);
    await client.add(key);
    return client;
  }
  const signAll = (client: AgentClient) => () =>
    Promise.all(
      Array.from({ length: AGENT_SIGNATURES }, (_, index) =>
        client.sign(key.publicKey, new Uint8Array(300).fill(index)),
      ),
    );
  try {
    const ours = signAll(await start(process.execPath, [CLI, 'agent', 'serve', '--socket'], scratchPath('ours')));
    const theirs = signAll(await start('ssh-agent', ['-D', '-a'], scratchPath('theirs')));
    await contest({ work: '1,000 Ed25519 signatures from an agent', peer: '`ssh-agent`', isLong: true, ours, theirs });
  } finally {
    for (const stop of stops) stop();
  }
}
