import { formatCertificate } from '@sshwire/certs';
import { formatPublicKey } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import type { Command } from 'commander';
import { examples } from '../help.js';
import { about } from '../io/failure.js';
import { deliver, requireNotAnInput, requireWritable } from '../io/write.js';
import { addUnlockOptions, openKeyFile, type UnlockFlags } from '../keys/unlock.js';

interface Options extends UnlockFlags {
  readonly certificate?: boolean;
  readonly output?: string;
  readonly force?: boolean;
}

export function addPublic(program: Command): void {
  const command = program
    .command('public')
    .description('print the public key of a private key, as ssh-keygen -y does')
    .argument('<file>')
    .option('--certificate', 'print the certificate that a PPK file holds instead')
    .option('-o, --output <file>', 'write to this file instead of standard output')
    .option('--force', 'replace the output file if it exists')
    .addHelpText('after', examples('public id_ed25519', 'public --passphrase-file secret.txt -o id.pub key.ppk'));
  addUnlockOptions(command).action(run);
}

/** It unlocks even where the public half is in the clear, because only that proves that the halves belong together. */
async function run(file: string, options: Options): Promise<void> {
  requireNotAnInput(options.output, file, options.passphraseFile);
  requireWritable(options.output, options);
  const { key } = await openKeyFile(file, options);
  const line = await about(file, () => {
    if (!options.certificate) return formatPublicKey(key.publicKey);
    if (key.certificate) return formatCertificate({ ...key.certificate, comment: key.comment });
    throw new SshwireError('wrong-kind', 'the file holds no certificate');
  });
  await deliver(options.output, line, options);
}
