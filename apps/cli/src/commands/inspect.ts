import { type Finding, inspect } from '@sshwire/inspect';
import type { Command } from 'commander';
import { examples } from '../help.js';
import { displayName, Refusal, report } from '../io/failure.js';
import { jsonLine, print } from '../io/output.js';
import { readWith } from '../io/read.js';
import { addUnlockOptions, holdsPrivateKey, openKey, storedKeyIn, type UnlockFlags } from '../keys/unlock.js';
import { findingLines } from '../views/finding.js';

interface Options extends UnlockFlags {
  readonly json?: boolean;
  readonly explain?: boolean;
}

export function addInspect(program: Command): void {
  const command = program
    .command('inspect')
    .description('say what an SSH file is and what it holds')
    .argument('<file...>')
    .option('--json', 'print one JSON object a line, one for each key')
    .option('--explain', 'list each binary field with its offset and bytes')
    .addHelpText(
      'after',
      examples('inspect id_ed25519-cert.pub', 'inspect --json *.pub', 'inspect --explain - < id_rsa.pub'),
    );
  addUnlockOptions(command).action(run);
}

async function run(files: readonly string[], options: Options): Promise<void> {
  let gap: string[] = [];
  for (const file of files) {
    const findings = await findingsIn(file, options);
    for (const finding of findings) {
      if (finding.kind === 'error') {
        report(new Refusal(`${displayName(file)}: ${finding.message}`));
      } else if (options.json) {
        await print(jsonLine({ file, ...finding }));
      } else {
        const place = displayName(file) + (findings.length > 1 && finding.line ? `:${finding.line}` : '');
        await print([...gap, ...findingLines(place, finding)].join('\n'));
        gap = [''];
      }
    }
  }
}

async function findingsIn(file: string, options: Options): Promise<Finding[]> {
  try {
    return await readWith(file, async (bytes) => {
      const mustUnlock = options.passphraseFile !== undefined && holdsPrivateKey(bytes);
      const opened = mustUnlock ? await openKey(file, storedKeyIn(bytes), options) : undefined;
      return inspect(bytes, { explain: options.explain, unlockedKey: opened?.key.publicKey });
    });
  } catch (error) {
    report(error);
    return [];
  }
}
