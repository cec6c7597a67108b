import { resolve } from 'node:path';
import { FOREVER, formatCertificate, issueCertificate, parseCertificateOptions } from '@sshwire/certs';
import { describeTime, parseValidity, toSeconds } from '@sshwire/certs/match';
import type { PublicKey } from '@sshwire/keys';
import { writeAtomically } from '@sshwire/text/node';
import type { Command } from 'commander';
import { serialNumber, usage } from '../../arguments.js';
import { examples } from '../../help.js';
import { note, printFile } from '../../io/output.js';
import { requireNotAnInput, requireWritable } from '../../io/write.js';
import { readKeyToTrust } from '../../keys/key-lists.js';
import { loadSigner } from '../../keys/signer.js';
import { addUnlockOptions, type UnlockFlags } from '../../keys/unlock.js';

interface Options extends UnlockFlags {
  readonly ca: string;
  readonly keyId: string;
  readonly principals: readonly string[];
  readonly validity: { readonly validAfter: bigint; readonly validBefore: bigint };
  readonly host?: boolean;
  readonly serial?: { readonly first: bigint; readonly step: bigint };
  readonly option?: readonly string[];
  readonly algorithm?: string;
  readonly output?: string;
  readonly force?: boolean;
}

const OPTION_HELP = `
-O takes what ssh-keygen's does:
  clear, no-pty, permit-pty (likewise agent-forwarding, port-forwarding, user-rc, x11-forwarding),
  force-command=COMMAND, source-address=CIDR[,...], verify-required, no-touch-required,
  critical:NAME[=VALUE], extension:NAME[=VALUE]`;

export function addIssue(cert: Command): void {
  const command = cert
    .command('issue')
    .description('sign a certificate for each public key')
    .argument('<file...>', 'the public keys to certify')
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
    .option('-z, --serial <number>', 'the serial number (default: 0); +NUMBER counts up from it for each key', serials)
    .option('-O, --option <option>', 'a critical option or an extension; may be repeated', collectOption)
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

function serials(text: string): Options['serial'] {
  return { first: serialNumber(text.replace(/^\+/, '')), step: text.startsWith('+') ? 1n : 0n };
}

function collectOption(word: string, earlier: readonly string[] = []): string[] {
  usage(() => parseCertificateOptions([...earlier, word], 'user'))(word);
  if (/^clear$/i.test(word) && earlier.some((other) => /^verify-required$/i.test(other)))
    note('As in ssh-keygen, clear also takes away the verify-required before it');
  return [...earlier, word];
}

async function run(files: readonly string[], options: Options, command: Command): Promise<void> {
  const { keyId, principals, algorithm, force, serial: { first, step } = { first: 0n, step: 0n } } = options;
  const role = options.host ? 'host' : 'user';
  const restrictions = parseCertificateOptions(options.option ?? [], role);
  if (role === 'host' && restrictions.criticalOptions.length > 0)
    command.error('error: ssh refuses a host certificate with a critical option');
  if (files.length > 1 && (options.output !== undefined || files.includes('-')))
    command.error('error: with several keys, each must be a file, and its certificate goes beside it');
  const jobs: { output: string; publicKey: PublicKey }[] = [];
  for (const file of files) {
    const output = options.output ?? (file === '-' ? '-' : `${file.replace(/\.pub$/, '')}-cert.pub`);
    if (jobs.some((job) => resolve(job.output) === resolve(output))) command.error(`error: ${file} is named twice`);
    requireNotAnInput(output, ...files, options.ca, options.passphraseFile);
    requireWritable(output, options);
    jobs.push({ output, publicKey: await readKeyToTrust(file) });
  }
  const { signer } = await loadSigner(options.ca, options);
  const certificates: { file: string; content: string; force: boolean | undefined }[] = [];
  for (const [index, { output, publicKey }] of jobs.entries()) {
    const request = { publicKey, role, keyId, principals, algorithm, serial: first + step * BigInt(index) } as const;
    const certificate = await issueCertificate(signer, { ...request, ...options.validity, ...restrictions });
    certificates.push({ file: output, content: `${formatCertificate(certificate)}\n`, force });
  }
  const what = `a ${role} certificate for ${principals.join(', ')} that ${expiry(options.validity.validBefore)}`;
  if (certificates[0]?.file === '-') {
    await printFile(certificates[0].content);
    return note(`Issued ${what}`);
  }
  writeAtomically(...certificates);
  for (const { file } of certificates) note(`Wrote ${file}, ${what}`);
}

function expiry(validBefore: bigint): string {
  if (validBefore === FOREVER) return 'never expires';
  return `${validBefore <= toSeconds(new Date()) ? 'expired' : 'expires'} at ${describeTime(validBefore)}`;
}
