// The part of ssh-keygen's command line that git uses, for `git config gpg.ssh.program sshwire`.

import { type MessageSignature, parseMessageSignature } from '@sshwire/sshsig';
import { openSshObjection, readEnvelope } from '@sshwire/text';
import { findPrincipals, parseAllowedSigners } from '@sshwire/trust';
import { SshwireError } from '@sshwire/wire';
import { printable } from '@sshwire/wire/support';
import { type Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { time } from './arguments.js';
import { signFile } from './commands/sign.js';
import { verifyFile } from './commands/verify.js';
import { Refusal, report } from './io/failure.js';
import { print } from './io/output.js';
import { readListWith, readWith } from './io/read.js';
import { checkSignature } from './signatures/check.js';
import { goodSignatureLine } from './signatures/verdict.js';

interface Settings {
  readonly verifyTime?: Date;
  readonly hash?: 'sha256' | 'sha512';
}

interface Flags {
  readonly Y: keyof typeof OPERATIONS;
  readonly r?: string;
  readonly U?: boolean;
  readonly O?: readonly Settings[];
  readonly n?: string;
  readonly f?: string;
  readonly I?: string;
  readonly s?: string;
}

interface Call {
  readonly flags: Flags;
  readonly settings: Settings;
  readonly files: readonly string[];
  required(flag: 'n' | 'f' | 'I' | 's'): string;
}

const OPERATIONS = {
  sign,
  verify: (call: Call) => sayingIfRefused(verify(call)),
  'check-novalidate': (call: Call) => sayingIfRefused(checkWithoutTrust(call)),
  'find-principals': listPrincipals,
};

export function addGitInterface(program: Command): Command {
  return program
    .usage('-Y OPERATION [options] [file...]')
    .description("What git asks of ssh-keygen, with ssh-keygen's flags.")
    .argument('[file...]')
    .addOption(new Option('-Y <operation>').choices(Object.keys(OPERATIONS)).makeOptionMandatory())
    .option('-n <namespace>')
    .option('-f <file>', 'the key to sign with, or the allowed_signers file')
    .option('-I <principal>')
    .option('-s <signature>')
    .option('-r <file>', 'a revocation list, or a file of revoked keys')
    .option('-U', 'the key is in an agent')
    .option('-O <option>', 'verify-time=TIME or hashalg=HASH', readSetting)
    .action((files: readonly string[], flags: Flags) =>
      OPERATIONS[flags.Y]({
        flags,
        settings: Object.assign({}, ...(flags.O ?? [])),
        // git passes an empty word where it has no verify-time.
        files: files.filter(Boolean),
        required: (flag) => flags[flag] ?? program.error(`error: -Y ${flags.Y} needs -${flag}`),
      }),
    );
}

function readSetting(text: string, earlier: readonly Settings[] = []): Settings[] {
  const [name, value = ''] = text.split(/=(.*)/s);
  if (name === 'verify-time') return [...earlier, { verifyTime: time(value) }];
  if (name === 'hashalg' && (value === 'sha256' || value === 'sha512')) return [...earlier, { hash: value }];
  throw new InvalidArgumentError('Expected verify-time=TIME, hashalg=sha256 or hashalg=sha512.');
}

async function sign({ flags, settings, files, required }: Call): Promise<void> {
  const signing = {
    key: required('f'),
    namespace: required('n'),
    hash: settings.hash ?? 'sha512',
    alwaysAsk: true,
    agentOnly: flags.U,
  };
  for (const file of files.length > 0 ? files : ['-']) await signFile(file, signing);
}

async function verify({ flags, settings, required }: Call): Promise<void> {
  const claim = { namespace: required('n'), allowedSigners: required('f'), principal: required('I') };
  await verifyFile('-', await readSignature(required('s')), { ...claim, krl: flags.r, at: settings.verifyTime });
}

async function checkWithoutTrust({ required }: Call): Promise<void> {
  const policy = { namespace: required('n'), signers: () => true };
  await print(goodSignatureLine(await checkSignature('-', await readSignature(required('s')), policy)));
}

/** A commit holds its signature, so a layout that we mended would be an altered commit that ssh-keygen calls bad. */
function readSignature(file: string): Promise<MessageSignature> {
  return readWith(file, (bytes) => {
    const { envelope } = readEnvelope(bytes, ['signature']);
    const objection = envelope.format === 'pem' ? openSshObjection(bytes, envelope) : 'it is not armoured';
    if (objection) throw new SshwireError('malformed', `ssh-keygen would refuse this signature, as ${objection}`);
    return parseMessageSignature(bytes);
  });
}

async function listPrincipals({ settings, required }: Call): Promise<void> {
  const { signer } = await readSignature(required('s'));
  const principals = findPrincipals(await readListWith(required('f'), parseAllowedSigners), {
    key: signer,
    now: settings.verifyTime,
  });
  if (principals.length === 0) throw new Refusal('No principal matched.');
  await print(...principals.map(printable));
}

/** git reads its verdict from the start of our output, so a refusal must open with our words and never a file's. */
async function sayingIfRefused(check: Promise<void>): Promise<void> {
  try {
    await check;
  } catch (error) {
    if (error instanceof CommanderError) throw error;
    report(error);
    await print('Could not verify signature.');
  }
}
