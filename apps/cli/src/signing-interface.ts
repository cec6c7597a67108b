// `ssh-keygen -Y`, with its flags and its output, for git and for scripts.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { collect, time } from './arguments.js';
import { type Call, OPERATIONS, type Settings } from './signatures/operations.js';

type Flags = Call['flags'] & { readonly Y: keyof typeof OPERATIONS; readonly O?: Settings };

/** -Y may come anywhere among ssh-keygen's flags. */
export function isSigningInterface(args: readonly string[]): boolean {
  return /^-[^-]/.test(args[0] ?? '') && args.some((word) => /^-[qvU]*Y/.test(word));
}

export function addSigningInterface(program: Command): Command {
  return program
    .usage('-Y OPERATION [options] [file...]')
    .description("Signs and verifies with ssh-keygen's flags and output.")
    .argument('[file...]')
    .addOption(new Option('-Y <operation>').choices(Object.keys(OPERATIONS)).makeOptionMandatory())
    .option('-n <namespace>')
    .option('-f <file>', 'the key to sign with, or the allowed_signers file')
    .option('-I <principal>')
    .option('-s <signature>')
    .option('-r <file>', 'a revocation list, or a file of revoked keys; may be repeated', collect)
    .option('-U', 'the key is in an agent')
    .option('-P <passphrase>', 'other users may see it in the list of processes')
    .option('-O <option>', 'verify-time=TIME, hashalg=HASH or print-pubkey', readSetting)
    .option('-q', 'print no progress and no verdict')
    .option('-v', 'ignored')
    .option('-w <provider>', 'ignored: a security key signs through the agent')
    .action((files: readonly string[], flags: Flags) =>
      OPERATIONS[flags.Y]({
        flags,
        settings: flags.O ?? {},
        // git passes an empty word where it has no verify-time.
        files: files.filter(Boolean),
        required: (flag) => flags[flag] ?? program.error(`error: -Y ${flags.Y} needs -${flag}`),
      }),
    );
}

function readSetting(text: string, earlier: Settings = {}): Settings {
  const [name, value = ''] = text.toLowerCase().split(/=(.*)/s);
  if (name === 'verify-time') return { ...earlier, verifyTime: time(value) };
  if (name === 'hashalg' && (value === 'sha256' || value === 'sha512')) return { ...earlier, hash: value };
  if (text.toLowerCase() === 'print-pubkey') return { ...earlier, printsKey: true };
  throw new InvalidArgumentError('Expected verify-time=TIME, hashalg=sha256, hashalg=sha512 or print-pubkey.');
}
