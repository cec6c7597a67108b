import { printable } from '@sshwire/wire/support';
import { Command } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { refusingRepeats } from './arguments.js';
import { addAgent } from './commands/agent.js';
import { addAudit } from './commands/audit.js';
import { addAuthorizedKeys } from './commands/authorized-keys.js';
import { addCert } from './commands/cert.js';
import { addComment } from './commands/comment.js';
import { addCompletions } from './commands/completions.js';
import { addConfig } from './commands/config.js';
import { addConvert } from './commands/convert.js';
import { addCopy } from './commands/copy.js';
import { addFingerprint } from './commands/fingerprint.js';
import { addGenerate } from './commands/generate.js';
import { addInspect } from './commands/inspect.js';
import { addKnownHosts } from './commands/known-hosts.js';
import { addKrl } from './commands/krl.js';
import { addPassphrase } from './commands/passphrase.js';
import { addPublic } from './commands/public.js';
import { addRun } from './commands/run.js';
import { addSign } from './commands/sign.js';
import { addSshfp } from './commands/sshfp.js';
import { addString } from './commands/string.js';
import { addVerify } from './commands/verify.js';
import { examples } from './help.js';
import { hintForKeygenUser } from './keygen-hints.js';
import { addSigningInterface, isSigningInterface } from './signing-interface.js';

const COMMANDS = [
  addInspect,
  addAudit,
  addFingerprint,
  addConvert,
  addGenerate,
  addPublic,
  addPassphrase,
  addComment,
  addSign,
  addVerify,
  addCert,
  addAuthorizedKeys,
  addKnownHosts,
  addSshfp,
  addConfig,
  addRun,
  addCopy,
  addKrl,
  addAgent,
  addString,
  addCompletions,
];

const FOOTER = `
A file named - is standard input. Exit status: 0 done, 1 refused, 2 wrong usage.
To sign and verify commits: git config gpg.ssh.program sshwire`;

export async function run(args: readonly string[]): Promise<void> {
  const program = createProgram(args);
  const hint = isSigningInterface(args) ? undefined : hintForKeygenUser(args, program);
  if (hint) program.error(`error: ${hint}`);
  await program.parseAsync(args, { from: 'user' });
}

function createProgram(args: readonly string[]): Command {
  const program = new Command('sshwire')
    .exitOverride()
    .showHelpAfterError('(add --help for usage and examples)')
    .configureOutput({ outputError: (text, write) => write(text.split('\n').map(printable).join('\n')) });
  if (isSigningInterface(args)) return addSigningInterface(program);
  program
    .description('Read, write and verify SSH keys, certificates and signatures.')
    .version(manifest.version)
    // Otherwise a subcommand's -V would print the version.
    .enablePositionalOptions()
    .addHelpText('after', examples('inspect id_ed25519.pub', 'fingerprint authorized_keys', 'cert issue --help'))
    .addHelpText('after', FOOTER);
  // Declaring them all would slow every start. `completions` needs them all, and so comes last.
  for (const add of COMMANDS) if (!program.commands.some((command) => command.name() === args[0])) add(program);
  return refusingRepeats(program);
}
