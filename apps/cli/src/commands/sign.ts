import { parseCertificate } from '@sshwire/certs';
import { type MessageHash, signMessage } from '@sshwire/sshsig';
import { type Command, Option } from 'commander';
import { examples } from '../help.js';
import { note } from '../io/output.js';
import { readWith } from '../io/read.js';
import { deliver, requireNotAnInput, requireWritable } from '../io/write.js';
import { loadSigner, type SignerFlags } from '../keys/signer.js';
import { addUnlockOptions } from '../keys/unlock.js';
import { readMessage } from '../signatures/message-file.js';

interface SignFlags extends SignerFlags {
  readonly key: string;
  readonly namespace: string;
  readonly hash: MessageHash;
  readonly certificate?: string;
  readonly output?: string;
  readonly force?: boolean;
}

export function addSign(program: Command): void {
  const command = program
    .command('sign')
    .description('sign a file, as ssh-keygen -Y sign does')
    .argument('<file>')
    .requiredOption('-f, --key <file>', 'the private key, or its public key or certificate if an agent holds it')
    .option('-n, --namespace <name>', 'what the signature is for', 'file')
    .addOption(new Option('--hash <hash>', 'the hash to use').choices(['sha512', 'sha256']).default('sha512'))
    .option('--certificate <file>', 'a certificate for the key, to embed')
    .option('-o, --output <file>', 'where to write it (default: beside the file, ending in .sig)')
    .option('--force', 'replace the output file if it exists')
    .addHelpText('after', examples('sign -f id_ed25519 release.tar.gz'));
  addUnlockOptions(command).action(signFile);
}

async function signFile(file: string, flags: SignFlags): Promise<void> {
  const output = flags.output ?? (file === '-' ? '-' : `${file}.sig`);
  requireNotAnInput(output, file, flags.key, flags.certificate, flags.passphraseFile);
  requireWritable(output, flags);
  const loaded = await loadSigner(flags.key, flags);
  const certificate =
    flags.certificate === undefined ? loaded.certificate : await readWith(flags.certificate, parseCertificate);
  const { digest } = await readMessage(file, flags.hash);
  await deliver(output, await signMessage(loaded.signer, digest, { namespace: flags.namespace, certificate }), flags);
  if (output !== '-') note(`Wrote ${output}`);
}
