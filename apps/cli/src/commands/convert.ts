import { formatCertificate, isCertificate, parseKeyOrCertificate } from '@sshwire/certs';
import { formatPublicKey, type PublicKeyFormat } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import { type Command, Option } from 'commander';
import { examples } from '../help.js';
import { readWith } from '../io/read.js';
import { deliver } from '../io/write.js';

interface Options {
  readonly to: PublicKeyFormat;
  readonly output?: string;
  readonly force?: boolean;
}

const PUBLIC_FORMATS: readonly PublicKeyFormat[] = ['openssh', 'rfc4716', 'spki', 'pkcs1', 'jwk'];

export function addConvert(program: Command): void {
  program
    .command('convert')
    .description('write a key or certificate in another format')
    .argument('<file>')
    .addOption(new Option('--to <format>', 'the format to write').choices(PUBLIC_FORMATS).makeOptionMandatory())
    .option('-o, --output <file>', 'write to this file instead of standard output')
    .option('--force', 'replace the output file if it exists')
    .addHelpText('after', examples('convert --to spki id_rsa.pub', 'convert --to openssh -o id.pub from-putty.pub'))
    .action(async (file: string, options: Options) => {
      await deliver(options.output, await readWith(file, (bytes) => convertPublic(bytes, options.to)), options);
    });
}

function convertPublic(bytes: Uint8Array, format: PublicKeyFormat): string {
  const value = parseKeyOrCertificate(bytes);
  if (!isCertificate(value)) return formatPublicKey(value, format);
  if (format === 'openssh' || format === 'rfc4716') return formatCertificate(value, format);
  throw new SshwireError('unsupported', `${format} cannot hold a certificate; openssh and rfc4716 can`);
}
