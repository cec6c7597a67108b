import { inspect } from '@sshwire/inspect';
import { fingerprint, formatPublicKey } from '@sshwire/keys';
import { formatPrivateKey, type GeneratedType, generatePrivateKey, type PrivateKeyFormat } from '@sshwire/private-keys';
import { writeAtomically } from '@sshwire/text/node';
import { type Command, Option } from 'commander';
import { positiveInteger } from '../arguments.js';
import { examples } from '../help.js';
import { note, printFile } from '../io/output.js';
import { withProgress } from '../io/progress.js';
import { requireWritable } from '../io/write.js';
import { addLockOptions, formatChoice, keyFileText, type LockFlags, PRIVATE_FORMATS } from '../keys/lock.js';
import { askNewPassphrase, givenNewPassphrase } from '../keys/passphrases.js';

interface Options extends LockFlags {
  readonly type: GeneratedType;
  readonly bits?: number;
  readonly comment?: string;
  readonly format: PrivateKeyFormat;
  readonly output: string;
  readonly force?: boolean;
}

const TYPES: readonly GeneratedType[] = ['ed25519', 'ecdsa', 'rsa', 'mldsa44-ed25519'];

export function addGenerate(program: Command): void {
  const command = program
    .command('generate')
    .description('make a new key pair')
    .requiredOption('-o, --output <file>', 'where the private key goes; the public key goes beside it, with .pub')
    .addOption(new Option('-t, --type <type>', 'the type of key').choices(TYPES).default('ed25519'))
    .option('-b, --bits <bits>', 'the size of an RSA or ECDSA key (default: 3072 and 256)', positiveInteger)
    .option('-C, --comment <text>', 'a comment, such as an e-mail address')
    .addOption(formatChoice('--format <format>', "the private key's format", PRIVATE_FORMATS).default('openssh'))
    .option('--force', 'replace files that exist')
    .addHelpText(
      'after',
      examples('generate -o id_ed25519 -C alice@example.com', 'generate -t rsa --no-passphrase -o deploy_key'),
    );
  addLockOptions(command).action(run);
}

async function run(options: Options): Promise<void> {
  const { output, force } = options;
  const publicFile = output === '-' ? undefined : `${output}.pub`;
  requireWritable(output, options);
  requireWritable(publicFile, options);
  const key = await withProgress('Generating', () => generatePrivateKey(options.type, options));
  const publicLine = formatPublicKey(key.publicKey);
  for (const warning of inspect(publicLine).flatMap((finding) => ('warnings' in finding ? finding.warnings : [])))
    note(warning);
  // A format that cannot hold this type fails here, before any prompt.
  await formatPrivateKey(key, { format: options.format });
  const passphrase = (await givenNewPassphrase(options)) ?? (await askNewPassphrase());
  const text = await keyFileText(key, { format: options.format, passphrase, rounds: options.rounds });
  if (!publicFile) return printFile(text);
  writeAtomically(
    { file: publicFile, content: `${publicLine}\n`, force },
    { file: output, content: text, force, isPrivate: true },
  );
  note(`Wrote ${output} and ${publicFile}, with the fingerprint ${fingerprint(key.publicKey)}`);
}
