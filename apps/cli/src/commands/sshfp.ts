import { plainKeyOf } from '@sshwire/certs';
import { type PublicKey, sshfpRecords } from '@sshwire/keys';
import { type Command, Option } from 'commander';
import { examples } from '../help.js';
import { about, report } from '../io/failure.js';
import { print } from '../io/output.js';
import { readWith } from '../io/read.js';
import { visiblePublicKey } from '../keys/beside.js';
import { holds } from '../keys/holds.js';
import { keysInFile } from '../keys/key-lists.js';
import { addUnlockOptions, openKey, storedKeyIn, type UnlockFlags } from '../keys/unlock.js';

interface Options extends UnlockFlags {
  readonly hash?: 'sha1' | 'sha256';
}

export function addSshfp(program: Command): void {
  const command = program
    .command('sshfp')
    .description('print the DNS records of host keys, as ssh-keygen -r does')
    .argument('<host>')
    .argument('<file...>', "the host's keys")
    .addOption(new Option('--hash <hash>', 'print only the records with this hash').choices(['sha1', 'sha256']))
    .addHelpText('after', examples('sshfp host.example.com /etc/ssh/ssh_host_*_key.pub'));
  addUnlockOptions(command).action(async (host: string, files: readonly string[], options: Options) => {
    for (const file of files) {
      const records = async (): Promise<string[]> =>
        (await keysIn(file, options)).flatMap((key) => sshfpRecords(host, key, options.hash));
      await about(file, records).then((lines) => print(...lines), report);
    }
  });
}

function keysIn(file: string, flags: UnlockFlags): Promise<PublicKey[]> {
  return readWith(file, async (bytes) => {
    if (!holds(bytes, 'private-key')) return keysInFile(bytes).map(plainKeyOf);
    const stored = storedKeyIn(bytes);
    return [(await visiblePublicKey(file, stored)) ?? (await openKey(file, stored, flags)).key.publicKey];
  });
}
