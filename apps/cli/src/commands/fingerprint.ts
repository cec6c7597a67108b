import { type ListedKey, listKeys } from '@sshwire/inspect';
import { type FingerprintHash, fingerprint, isSameKey, keyBits, keyLabel, randomart } from '@sshwire/keys';
import type { StoredPrivateKey } from '@sshwire/private-keys';
import { readChunks } from '@sshwire/text/node';
import { SshwireError } from '@sshwire/wire';
import { type Command, Option } from 'commander';
import { examples } from '../help.js';
import { about, inFile, report } from '../io/failure.js';
import { jsonLine, print } from '../io/output.js';
import { publicKeyBeside } from '../keys/beside.js';
import { addUnlockOptions, openKey, type UnlockFlags } from '../keys/unlock.js';
import { fingerprintLine } from '../views/key-line.js';

interface Options extends UnlockFlags {
  readonly hash: FingerprintHash;
  readonly randomart?: boolean;
  readonly json?: boolean;
}

const HASHES: readonly FingerprintHash[] = ['sha256', 'md5', 'sha1', 'sha384', 'sha512'];
const LINES_PER_WRITE = 500;

export function addFingerprint(program: Command): void {
  const command = program
    .command('fingerprint')
    .description('list fingerprints as ssh-keygen -l does')
    .argument('<file...>')
    .addOption(new Option('-E, --hash <hash>', 'the hash to use').choices(HASHES).default('sha256'))
    .option('--randomart', 'draw each key as ssh-keygen -lv does')
    .addOption(new Option('--json', 'print one JSON object a line').conflicts('randomart'))
    .addHelpText('after', examples('fingerprint authorized_keys', 'fingerprint -E md5 --randomart id_rsa.pub'));
  addUnlockOptions(command).action(async (files: readonly string[], options: Options) => {
    for (const file of files) await about(file, () => list(file, options)).catch(report);
  });
}

async function list(file: string, options: Options): Promise<void> {
  const lines: string[] = [];
  try {
    for (const entry of listKeys(readChunks(file))) {
      if (entry instanceof SshwireError) await reportInTurn(lines.splice(0), inFile(file, entry));
      else if ('unlock' in entry) lines.push(describe(file, await unlocked(file, entry, options), options));
      else lines.push(describe(file, entry.isEncrypted ? await withCommentBeside(file, entry) : entry, options));
      if (lines.length === LINES_PER_WRITE) await print(...lines.splice(0));
    }
  } finally {
    await print(...lines);
  }
}

async function reportInTurn(linesBefore: readonly string[], fault: Error): Promise<void> {
  await print(...linesBefore);
  report(fault);
  // Node holds on to each message until the event loop turns.
  await new Promise(setImmediate);
}

async function unlocked(file: string, stored: StoredPrivateKey, options: Options): Promise<ListedKey> {
  const { publicKey } = (await openKey(file, stored, options)).key;
  return { key: publicKey, label: keyLabel(publicKey), comment: publicKey.comment };
}

/** The file hides the comment. A .pub that holds another key says nothing about this one. */
async function withCommentBeside(file: string, listed: ListedKey): Promise<ListedKey> {
  const beside = listed.comment ? undefined : await publicKeyBeside(file);
  return beside && isSameKey(beside, listed.key) ? { ...listed, comment: beside.comment } : listed;
}

function describe(file: string, listed: ListedKey, options: Options): string {
  if (options.json) {
    const { key, label, comment = '' } = listed;
    const bits = keyBits(key) ?? null;
    return jsonLine({ file, type: key.type, label, bits, fingerprint: fingerprint(key, options.hash), comment });
  }
  const line = fingerprintLine(listed, options.hash);
  return options.randomart ? `${line}\n${randomart(listed.key, options.hash, listed.label)}` : line;
}
