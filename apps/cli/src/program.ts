import { printable } from '@sshwire/wire/support';
import { Command } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { refusingRepeats } from './arguments.js';
import { addAgent } from './commands/agent.js';
import { addCert } from './commands/cert.js';
import { addConvert } from './commands/convert.js';
import { addFingerprint } from './commands/fingerprint.js';
import { addGenerate } from './commands/generate.js';
import { addInspect } from './commands/inspect.js';
import { addKnownHosts } from './commands/known-hosts.js';
import { addKrl } from './commands/krl.js';
import { addPassphrase } from './commands/passphrase.js';
import { addPublic } from './commands/public.js';
import { addSign } from './commands/sign.js';
import { addString } from './commands/string.js';
import { addVerify } from './commands/verify.js';
import { addGitInterface } from './git-interface.js';
import { examples } from './help.js';

const COMMANDS = [
  addInspect,
  addFingerprint,
  addConvert,
  addGenerate,
  addPublic,
  addPassphrase,
  addSign,
  addVerify,
  addCert,
  addKnownHosts,
  addKrl,
  addAgent,
  addString,
];

const FOOTER = `
A file named - is standard input. Exit status: 0 done, 1 refused, 2 wrong usage.
To sign and verify commits: git config gpg.ssh.program sshwire`;

export function createProgram(args: readonly string[]): Command {
  const program = new Command('sshwire')
    .exitOverride()
    .showHelpAfterError('(add --help for usage and examples)')
    .configureOutput({ outputError: (text, write) => write(text.split('\n').map(printable).join('\n')) });
  if (args[0]?.startsWith('-Y')) return refusingRepeats(addGitInterface(program));
  program
    .description('Read, write and verify SSH keys, certificates and signatures.')
    .version(manifest.version)
    // Otherwise a subcommand's -V would print the version.
    .enablePositionalOptions()
    .addHelpText('after', examples('inspect id_ed25519.pub', 'fingerprint authorized_keys', 'cert issue --help'))
    .addHelpText('after', FOOTER);
  for (const add of COMMANDS) add(program);
  return refusingRepeats(program);
}
