import { type Finding, type InspectOptions, inspect } from '@sshwire/inspect';
import { type FoundFile, readSshFiles } from '@sshwire/inspect/node';
import { SshwireError } from '@sshwire/wire';
import { type Command, Option } from 'commander';
import { examples } from '../help.js';
import { displayName, inFile, Refusal, report } from '../io/failure.js';
import { jsonLine, note, print } from '../io/output.js';
import { holds } from '../keys/holds.js';
import { addUnlockOptions, openKey, storedKeyIn, type UnlockFlags } from '../keys/unlock.js';
import { findingLines } from '../views/finding.js';

interface Options extends UnlockFlags {
  readonly as?: InspectOptions['as'];
  readonly json?: boolean;
  readonly explain?: boolean;
}

const KINDS: readonly NonNullable<InspectOptions['as']>[] = [
  'authorized_keys',
  'known_hosts',
  'allowed_signers',
  'ssh_config',
  'agent-request',
  'agent-response',
];

export function addInspect(program: Command): void {
  const command = program
    .command('inspect')
    .description('say what an SSH file is and what it holds')
    .argument('<file...>', 'files, or folders to look through')
    .option('--json', 'print one JSON object a line, one for each key')
    .option('--explain', 'list each binary field with its offset and bytes')
    .addOption(new Option('--as <kind>', 'read it as this, instead of telling by its name and content').choices(KINDS))
    .addHelpText(
      'after',
      examples(
        'inspect id_ed25519-cert.pub',
        'inspect ~/.ssh',
        'inspect --json *.pub',
        'inspect --explain - < id_rsa.pub',
      ),
    );
  addUnlockOptions(command).action(run);
}

async function run(files: readonly string[], options: Options): Promise<void> {
  let gap: string[] = [];
  let isEmpty = true;
  for (const found of readSshFiles(files, 'item')) {
    const { file } = found;
    const findings = await findingsIn(found, options);
    isEmpty &&= findings.length === 0;
    for (const finding of findings) {
      if (finding.kind === 'error') {
        report(inFile(file, new SshwireError(finding.code, finding.message, finding)));
      } else if (options.json) {
        await print(jsonLine({ file, ...finding }));
      } else {
        const place = displayName(file) + (findings.length > 1 && finding.line ? `:${finding.line}` : '');
        await print([...gap, ...findingLines(place, finding)].join('\n'));
        gap = [''];
      }
    }
  }
  if (isEmpty && !process.exitCode) report(new Refusal(`${files.join(', ')}: a folder with no SSH file in it`));
}

async function findingsIn({ file, isNamed, isOurs, bytes, error }: FoundFile, options: Options): Promise<Finding[]> {
  try {
    if (!bytes) throw error;
    if (!isNamed && bytes.length === 0) return [];
    const mustUnlock = options.passphraseFile !== undefined && holds(bytes, 'private-key');
    const opened = mustUnlock ? await openKey(file, storedKeyIn(bytes), options) : undefined;
    return inspect(bytes, {
      as: options.as,
      fileName: file,
      explain: options.explain,
      unlockedKey: opened?.key.publicKey,
    });
  } catch (error) {
    if (isOurs) report(inFile(file, error));
    else if (!bytes) note(inFile(file, error).message);
    return [];
  }
}
