import { statSync } from 'node:fs';
import { isLoneEnvelope } from '@sshwire/text';
import { writeAtomically } from '@sshwire/text/node';
import { SshwireError } from '@sshwire/wire';
import type { Command } from 'commander';
import { examples } from '../help.js';
import { note } from '../io/output.js';
import { withPrompts } from '../io/prompt.js';
import { readWith } from '../io/read.js';
import { addLockOptions, dropsCertificate, type LockFlags, rewrittenKey } from '../keys/lock.js';
import { askNewPassphrase, givenNewPassphrase } from '../keys/passphrases.js';
import { addUnlockOptions, openKey, storedKeyIn, type UnlockFlags } from '../keys/unlock.js';

type Options = UnlockFlags & LockFlags;

export function addPassphrase(program: Command): void {
  const command = program
    .command('passphrase')
    .description("change a private key's passphrase in place, keeping its format")
    .argument('<file>')
    .addHelpText(
      'after',
      examples('passphrase id_ed25519', 'passphrase --passphrase-file old.txt --no-passphrase key.ppk'),
    );
  addLockOptions(addUnlockOptions(command)).action(async (file: string, options: Options) => {
    if (file === '-') command.error('error: standard input cannot be changed in place; use sshwire convert');
    const text = await withPrompts(() => readWith(file, (bytes) => relock(file, bytes, options)));
    const { nlink } = statSync(file);
    writeAtomically({ file, content: text, force: true, isPrivate: true });
    if (nlink > 1) note(`${file} had other hard links, which still hold the key as it was`);
    note(`${file} now has ${options.passphrase ? 'the new' : 'no'} passphrase`);
  });
}

async function relock(file: string, bytes: Uint8Array, options: Options): Promise<string> {
  const stored = storedKeyIn(bytes);
  const { format } = stored.description;
  if (format === 'sshcom' || format === 'dropbear')
    throw notInPlace(`sshwire does not write the ${format === 'sshcom' ? 'ssh.com' : 'Dropbear'} format`);
  if (!isLoneEnvelope(bytes)) throw notInPlace('the file is not just one key as text, and the rest would be lost');
  const { key, description } = await openKey(file, stored, options);
  if (dropsCertificate(key, format)) throw notInPlace('the certificate in the file would be lost');
  const passphrase = (await givenNewPassphrase(options)) ?? (await askNewPassphrase());
  return rewrittenKey({ key, description }, format, passphrase, options);
}

function notInPlace(reason: string): SshwireError {
  return new SshwireError('unsupported', `${reason}; use sshwire convert to write a new file`);
}
