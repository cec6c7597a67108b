import { once } from 'node:events';
import { resolve } from 'node:path';
import { AgentServer, MemoryAgent } from '@sshwire/agent';
import { confirmWithAskpass, listen } from '@sshwire/agent/node';
import { SshwireError } from '@sshwire/wire';
import { printable } from '@sshwire/wire/support';
import type { Command } from 'commander';
import { note, print } from '../../io/output.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'];

export function addServe(group: Command): void {
  group
    .command('serve')
    .description(
      'run an agent in the foreground, until it is interrupted; it asks for confirmation through $SSH_ASKPASS',
    )
    .requiredOption('--socket <path>', 'where to listen')
    .option('--verbose', 'say why each refused request was refused')
    .action(run);
}

async function run({ socket, verbose }: { readonly socket: string; readonly verbose?: boolean }): Promise<void> {
  const stopped = Promise.race(STOP_SIGNALS.map((signal) => once(process, signal)));
  const askpass = process.env.SSH_ASKPASS;
  const agent = new MemoryAgent({ confirm: askpass ? confirmWithAskpass(askpass) : undefined });
  process.on('SIGUSR1', () => agent.destroy());
  const server = new AgentServer(agent, {
    onError(error, { id }) {
      if (verbose) note(`connection ${id}: ${error instanceof SshwireError ? error.message : error}`);
    },
  });
  const listener = await listen(server, socket);
  await print(printable(`SSH_AUTH_SOCK=${quoteForShell(resolve(socket))}; export SSH_AUTH_SOCK;`));
  await stopped;
  await listener.close();
  // A wrong passphrase may still be waiting out its delay.
  process.exit();
}

function quoteForShell(word: string): string {
  return /^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
