import { printable } from '@sshwire/wire';
import { Command } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { addConvert } from './commands/convert.js';
import { addFingerprint } from './commands/fingerprint.js';
import { addGenerate } from './commands/generate.js';
import { addInspect } from './commands/inspect.js';
import { addPassphrase } from './commands/passphrase.js';
import { addPublic } from './commands/public.js';
import { examples } from './help.js';

const COMMANDS = [addInspect, addFingerprint, addConvert, addGenerate, addPublic, addPassphrase];

export function createProgram(): Command {
  const program = new Command('sshwire')
    .description('Read, write and verify SSH keys, certificates and signatures.')
    .version(manifest.version)
    .exitOverride()
    .showHelpAfterError('(add --help for usage and examples)')
    .configureOutput({ outputError: (text, write) => write(text.split('\n').map(printable).join('\n')) })
    .addHelpText('after', examples('inspect id_ed25519.pub', 'fingerprint authorized_keys', 'convert --help'))
    .addHelpText('after', '\nA FILE of - is standard input. Exit status: 0 done, 1 refused, 2 wrong usage.');
  for (const add of COMMANDS) add(program);
  return program;
}
