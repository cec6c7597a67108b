import { DEFAULT_USER_EXTENSIONS, formatCertificate, issueCertificate } from '@sshwire/certs';
import { parseValidity } from '@sshwire/certs/match';
import { parsePublicKey } from '@sshwire/keys';
import type { Command } from 'commander';
import { serialNumber, usage } from '../../arguments.js';
import { examples } from '../../help.js';
import { note } from '../../io/output.js';
import { readWith } from '../../io/read.js';
import { deliver, requireNotAnInput, requireWritable } from '../../io/write.js';
import { loadSigner } from '../../keys/signer.js';
import { addUnlockOptions, type UnlockFlags } from '../../keys/unlock.js';
import { applyChanges, collectOptionFlag, OPTION_HELP, type OptionChange } from './option-flags.js';

interface Options extends UnlockFlags {
  readonly ca: string;
  readonly keyId: string;
  readonly principals: readonly string[];
  readonly validity: { readonly validAfter: bigint; readonly validBefore: bigint };
  readonly host?: boolean;
  readonly serial?: bigint;
  readonly option?: readonly OptionChange[];
  readonly algorithm?: string;
  readonly output?: string;
  readonly force?: boolean;
}

export function addIssue(cert: Command): void {
  const command = cert
    .command('issue')
    .description('sign a certificate for a public key')
    .argument('<file>', 'the public key to certify')
    .requiredOption('-s, --ca <file>', "the CA's private key, or its public key if an agent holds it")
    .requiredOption('-I, --key-id <text>', 'what the server will log')
    .requiredOption(
      '-n, --principals <names>',
      'user or host names, separated by commas',
      (text, earlier: string[] = []) => [...earlier, ...text.split(',')],
    )
    .requiredOption('-V, --validity <time>', 'such as +8h, -5m:+1d, 20260101:20270101 or forever', usage(parseValidity))
    .helpOption('--help')
    .option('-h, --host', 'make a host certificate')
    .option('-z, --serial <number>', 'the serial number (default: 0)', serialNumber)
    .option('-O, --option <option>', 'a critical option or an extension; may be repeated', collectOptionFlag)
    .option('-t, --algorithm <name>', 'for an RSA CA, rsa-sha2-512 or rsa-sha2-256')
    .option('-o, --output <file>', 'where to write it (default: beside the key, ending in -cert.pub)')
    .option('--force', 'replace the output file if it exists')
    .addHelpText('after', OPTION_HELP)
    .addHelpText(
      'after',
      examples(
        'cert issue -s ca -I alice-laptop -n alice -V +8h id_ed25519.pub',
        'cert issue -s ca -I web1 -n web1.example.com -V +52w --host host.pub',
      ),
    );
  addUnlockOptions(command).action(run);
}

async function run(file: string, options: Options, command: Command): Promise<void> {
  const { option: changes = [], host } = options;
  if (host && changes.some(({ isCritical }) => isCritical))
    command.error('error: ssh refuses a host certificate with a critical option');
  const output = options.output ?? (file === '-' ? '-' : `${file.replace(/\.pub$/, '')}-cert.pub`);
  requireNotAnInput(output, file, options.ca, options.passphraseFile);
  requireWritable(output, options);
  const publicKey = await readWith(file, parsePublicKey);
  const { signer } = await loadSigner(options.ca, options);
  const { keyId, principals, serial, algorithm } = options;
  const role = host ? 'host' : 'user';
  const certificate = await issueCertificate(signer, {
    publicKey,
    role,
    keyId,
    principals,
    serial,
    algorithm,
    ...options.validity,
    criticalOptions: applyChanges(changes, true),
    extensions: { ...(!host && DEFAULT_USER_EXTENSIONS), ...applyChanges(changes, false) },
  });
  await deliver(output, formatCertificate(certificate), options);
  if (output !== '-') note(`Wrote ${output}, a ${role} certificate for ${principals.join(', ')}`);
}
