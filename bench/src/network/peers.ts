// ssh2, and OpenSSH's own programs.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import ssh2, { type Client, type ClientChannel } from 'ssh2';
import { fixture } from '../workbench.js';
import type { Link } from './server.js';

/** Without them the contest would be unfair. */
export function requireNativeCiphers(): void {
  const folder = join(dirname(createRequire(import.meta.url).resolve('ssh2')), 'protocol/crypto');
  if (!existsSync(join(folder, 'build/Release/sshcrypto.node')))
    throw new Error(`build ssh2's native ciphers first: run its install.js, in ${join(folder, '../../..')}`);
}

export async function openSsh2({ port, user }: Link): Promise<Client> {
  const client = new ssh2.Client();
  const algorithms = { cipher: ['aes128-gcm@openssh.com' as const] };
  client
    .connect({ host: '127.0.0.1', port, username: user, privateKey: fixture('ed25519'), algorithms })
    .setNoDelay(true);
  await once(client, 'ready');
  return client;
}

/** The length of a command's output. */
export async function countWithSsh2(client: Client, command: string): Promise<number> {
  const stream = await new Promise<ClientChannel>((resolve, reject) =>
    client.exec(command, (error, opened) => (error ? reject(error) : resolve(opened))),
  );
  let length = 0;
  await once(
    stream.on('data', (chunk: Buffer) => {
      length += chunk.length;
    }),
    'close',
  );
  return length;
}

export async function copyWithSsh2(
  client: Client,
  method: 'fastGet' | 'fastPut',
  from: string,
  to: string,
): Promise<void> {
  const sftp = await promisify(client.sftp).call(client);
  await promisify(sftp[method]).call(sftp, from, to);
  sftp.end();
}

/** Runs ssh or sftp. Its output is dropped. */
export async function openSsh(program: 'ssh' | 'sftp', { configFile }: Link, ...args: string[]): Promise<void> {
  const child =
    program === 'ssh'
      ? spawn(program, ['-F', configFile, 'host', ...args], { stdio: ['pipe', 'ignore', 'inherit'] })
      : spawn(program, ['-F', configFile, '-qb-', 'host'], { stdio: ['pipe', 'ignore', 'inherit'] });
  child.stdin.on('error', () => {}).end(program === 'sftp' ? args.join(' ') : '');
  const [status] = await once(child, 'exit');
  if (status !== 0) throw new Error(`${program} ended with ${status}`);
}
