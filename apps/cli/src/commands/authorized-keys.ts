import { mkdirSync } from 'node:fs';
import { homedir, userInfo } from 'node:os';
import { dirname, join } from 'node:path';
import { isCertificate, type KeyOrCertificate, parseKeyOrCertificate, plainKeyOf } from '@sshwire/certs';
import { fingerprint, keyLabel } from '@sshwire/keys';
import { splitField } from '@sshwire/text';
import {
  type AuthorizedKey,
  type AuthorizedKeys,
  addAuthorizedKey,
  explainRefusal,
  formatAuthorizedKeys,
  parseAuthorizedKeys,
  removeAuthorizedKey,
} from '@sshwire/trust';
import { type AccessFault, editAuthorizedKeys, strictModesFaults } from '@sshwire/trust/node';
import { SshwireError } from '@sshwire/wire';
import { attempt, printable } from '@sshwire/wire/support';
import { type Command, Option } from 'commander';
import { time } from '../arguments.js';
import { examples } from '../help.js';
import { inFile, Refusal, report } from '../io/failure.js';
import { jsonLine, note, print } from '../io/output.js';
import { readListWith, readWith } from '../io/read.js';
import { readRevocations } from '../keys/key-lists.js';
import { fingerprintLine } from '../views/key-line.js';
import { linesToAdd } from './authorized-keys/new-lines.js';

interface Options {
  readonly file: string;
  readonly json?: boolean;
  readonly options?: string;
  readonly comment?: string;
  readonly force?: boolean;
  readonly user?: string;
  readonly sourceAddress?: string;
  readonly krl?: string;
  readonly at?: Date;
}

const ACCESS_FAULTS = {
  'writable-by-others': 'others may write to it, so sshd ignores the keys; mend that with chmod go-w',
  'wrong-owner': 'its owner is neither the account nor root, so sshd ignores the keys; mend that with chown',
};

export function addAuthorizedKeys(program: Command): void {
  const group = program
    .command('authorized-keys')
    .description('list, edit and check an authorized_keys file')
    .addHelpText(
      'after',
      examples(
        `authorized-keys add --options 'restrict,command="backup"' deploy.pub`,
        'authorized-keys remove lost.pub',
        'authorized-keys check alice.pub',
      ),
    );
  const fileOption = new Option('-f, --file <file>', 'the file').default(usualFile(), '~/.ssh/authorized_keys');
  const subcommand = (name: string, description: string): Command =>
    group.command(name).description(description).addOption(fileOption);

  subcommand('list', 'list the keys with their lines and options')
    .option('--json', 'print one JSON object a line')
    .action(list);
  subcommand('add', 'add keys that are not there yet')
    .argument('<key...>', 'public key files; a line may have options')
    .option('--options <options>', 'options for each, as the file spells them')
    .option('-C, --comment <text>', "a comment in place of the key's own")
    .option('--force', 'replace the lines that list a key with other options')
    .action(add);
  subcommand('remove', 'remove every line of a key; status 1 if it has none')
    .argument('<key...>', 'public key files, or SHA256 fingerprints')
    .action(remove);
  subcommand('check', 'say why sshd would refuse a key, or without one, which lines it skips')
    .argument('[key]', 'a public key or certificate')
    .option('-u, --user <name>', "the account, for a certificate and for the file's owner (default: yours)")
    .option('--source-address <address>', "the client's IP address, for from=")
    .option('--krl <file>', "sshd's RevokedKeys")
    .option('--at <time>', 'judge at this time, as YYYYMMDD[HHMM[SS]][Z]', time)
    .action(check);
}

function usualFile(): string {
  return join(homedir(), '.ssh', 'authorized_keys');
}

async function list({ file, json }: Options): Promise<void> {
  const parsed = await readListWith(file, parseAuthorizedKeys);
  noteProblems(file, parsed);
  for (const { key, comment = '', options: given, line } of parsed.entries) {
    const options = Object.keys(given).length > 0 ? splitField(parsed.lines[line - 1]?.text.trim() ?? '')[0] : '';
    const plain = plainKeyOf(key);
    await print(
      json
        ? jsonLine({ line, type: key.type, fingerprint: fingerprint(plain), comment, options })
        : `${line}: ${fingerprintLine({ key: plain, label: keyLabel(key), comment })} ${printable(options)}`.trimEnd(),
    );
  }
}

async function add(keyFiles: readonly string[], { file, options, comment, force }: Options): Promise<void> {
  const entries = (await Promise.all(keyFiles.map((keyFile) => linesToAdd(keyFile, options)))).flat();
  if (file === usualFile()) mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  const remarks = await edit(file, true, (parsed, remark) => {
    const before = force ? withoutSameUses(parsed, entries) : parsed;
    const after = addAuthorizedKey(
      before,
      entries.map((entry) => ({ ...entry, comment: comment ?? entry.comment })),
    );
    const added = new Set(after.entries.slice(before.entries.length).map(useOf));
    for (const entry of entries) {
      const name = fingerprint(entry.key);
      remark(added.delete(useOf(entry)) ? `Added ${name} to ${file}` : `${file} has ${name} already`);
    }
    return after;
  });
  remarks.forEach(note);
}

/** A key's line as a CA is another use of it. */
function useOf({ key, options }: AuthorizedKey): string {
  return `${fingerprint(key)} ${Boolean(options.certAuthority)}`;
}

function withoutSameUses(file: AuthorizedKeys, added: readonly AuthorizedKey[]): AuthorizedKeys {
  const replaced = new Set(added.map(useOf));
  const entries = file.entries.filter((entry) => !replaced.has(useOf(entry)));
  return parseAuthorizedKeys(formatAuthorizedKeys({ ...file, entries }));
}

async function remove(names: readonly string[], { file }: Options): Promise<void> {
  const keys = await Promise.all(
    names.map((name) => (name.startsWith('SHA256:') ? name : readWith(name, parseKeyOrCertificate))),
  );
  let absent: string[] = [];
  const removed = await edit(file, false, (parsed, remark) => {
    const after = removeAuthorizedKey(parsed, keys);
    const kept = new Set(after.lines.map(({ text }) => text));
    const gone = [...parsed.lines.entries()].filter(([, { text }]) => text !== '' && !kept.has(text));
    for (const [index, { text }] of gone) remark(`# Removed line ${index + 1}\n${printable(text.trim())}`);
    const isOnLine = keysOn(gone.map(([, { text }]) => text));
    absent = names.filter((_, index) => !isOnLine(keys[index] ?? ''));
    return after;
  });
  for (const name of absent) report(new Refusal(`${file} has no line for ${name}`));
  await print(...removed);
}

/** A test of whether a key or fingerprint is on any of some lines, readable or not. */
function keysOn(lines: readonly string[]): (key: KeyOrCertificate | string) => boolean {
  const file = parseAuthorizedKeys(lines.join('\n'));
  const listed = new Set(file.entries.map(({ key }) => fingerprint(key)));
  const faulty = formatAuthorizedKeys({ ...file, entries: [] });
  return (key) =>
    listed.has(typeof key === 'string' ? key : fingerprint(key)) ||
    formatAuthorizedKeys(removeAuthorizedKey(parseAuthorizedKeys(faulty), key)) !== faulty;
}

async function check(keyFile: string | undefined, { file, user, sourceAddress, krl, at }: Options): Promise<void> {
  const parsed = await readListWith(file, parseAuthorizedKeys);
  const key = keyFile === undefined ? undefined : await readWith(keyFile, parseKeyOrCertificate);
  const login = {
    user: user ?? userInfo().username,
    sourceAddress,
    now: at,
    isRevoked: await readRevocations(krl),
    enforcedOptions: ['force-command', 'verify-required'],
  };
  const faults = key
    ? explainRefusal(parsed, { ...login, key }).map((error) => inFile(file, error))
    : parsed.problems.map(({ line, message }) => new Refusal(`${file}: ${message} (line ${line})`));
  for (const fault of faults) report(fault);
  for (const { path, cause } of accessFaults(file, user, key)) report(new Refusal(`${path}: ${ACCESS_FAULTS[cause]}`));
  if (!process.exitCode) await print(printable(key ? `${file} admits ${keyFile}` : `${file}: sshd reads every line`));
}

/** With a certificate, the account is also a principal, and may well be one on another machine. */
function accessFaults(file: string, user: string | undefined, key: KeyOrCertificate | undefined): AccessFault[] {
  const faults = attempt(() => strictModesFaults(file, user));
  if (!(faults instanceof SshwireError)) return faults;
  if (faults.code !== 'invalid-argument' || !key || !isCertificate(key)) throw faults;
  note(`Warning: ${faults.message}, so the file's owner is not compared with it`);
  return strictModesFaults(file);
}

/** Remarks wait until the file has been written. */
async function edit(
  file: string,
  create: boolean,
  change: (parsed: AuthorizedKeys, remark: (text: string) => void) => AuthorizedKeys,
): Promise<string[]> {
  let remarks: string[] = [];
  const { before } = await editAuthorizedKeys(
    file,
    (parsed) => {
      remarks = [];
      return change(parsed, (text) => remarks.push(text));
    },
    { create },
  );
  noteProblems(file, before);
  return remarks;
}

function noteProblems(file: string, { problems }: AuthorizedKeys): void {
  for (const { line, message } of problems) note(`${file}: ${message} (line ${line})`);
}
