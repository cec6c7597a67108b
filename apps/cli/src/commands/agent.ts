import { parseDuration } from '@sshwire/certs/match';
import type { Command } from 'commander';
import { collect, usage } from '../arguments.js';
import { examples } from '../help.js';
import { Refusal } from '../io/failure.js';
import { note } from '../io/output.js';
import { askHidden, isInteractive } from '../io/prompt.js';
import { withAgent } from '../keys/agent.js';
import { askNewPassphrase, readPassphraseFile } from '../keys/passphrases.js';
import { addUnlockOptions } from '../keys/unlock.js';
import { add } from './agent/add.js';
import { list, type Options, remove } from './agent/keys.js';
import { addServe } from './agent/serve.js';

export function addAgent(program: Command): void {
  const group = program
    .command('agent')
    .description('use an SSH agent, or be one')
    .addHelpText(
      'after',
      examples('agent add -t 8h key.ppk', 'agent list', 'agent serve --socket "$XDG_RUNTIME_DIR/agent"'),
    );
  const client = (name: string, description: string): Command =>
    group
      .command(name)
      .description(description)
      .option('--socket <path>', "the agent's socket (default: $SSH_AUTH_SOCK)");
  const locking = (name: string, description: string): Command =>
    client(name, description).option('--passphrase-file <file>', "use this file's first line instead of asking");

  client('list', "list the agent's keys; status 1 if it has none")
    .option('-L, --public', 'print whole public keys instead of fingerprints')
    .option('--json', 'print one JSON object a line')
    .action(list);
  addUnlockOptions(client('add', 'add private keys of any format, with their certificates'))
    .argument('<file...>')
    .option('-t, --lifetime <duration>', 'forget them after this long, such as 8h; 0 is never', usage(parseDuration))
    .option('-c, --confirm', 'have the agent ask before each use')
    .option(
      '--destination <host>',
      'only for [USER@]HOST, or FROM>[USER@]HOST when forwarded; may be repeated',
      collect,
    )
    .option('-H, --known-hosts <file>', "where those hosts' keys are (default: as for ssh); may be repeated", collect)
    .option('-S, --provider <library>', 'for a security key (default: $SSH_SK_PROVIDER, or internal)')
    .option('-N, --keep-expired', 'give a certificate no lifetime of its own, and add it even if it has expired')
    .action(add);
  addUnlockOptions(client('remove', 'remove keys, with their certificates'))
    .argument('[file...]')
    .option('--all', 'remove every key')
    .action(remove);
  locking('lock', 'lock the agent with a passphrase').action(lock);
  locking('unlock', 'unlock the agent').action(unlock);
  addServe(group);
}

function lock({ socket, passphraseFile }: Options): Promise<void> {
  return withAgent(socket, async (agent) => {
    await agent.lock(
      await (passphraseFile === undefined ? askNewPassphrase('--passphrase-file') : readPassphraseFile(passphraseFile)),
    );
    note('The agent is locked');
  });
}

function unlock({ socket, passphraseFile }: Options): Promise<void> {
  return withAgent(socket, async (agent) => {
    const ask = (): Promise<string | undefined> | undefined =>
      isInteractive() ? askHidden('Passphrase of the agent: ') : undefined;
    const passphrase = await (passphraseFile === undefined ? ask() : readPassphraseFile(passphraseFile));
    if (passphrase === undefined)
      throw new Refusal('there is no terminal to ask for a passphrase; use --passphrase-file');
    await agent.unlock(passphrase);
    note('The agent is unlocked');
  });
}
