import { homedir } from 'node:os';
import { join } from 'node:path';
import { parseKeyOrCertificate, plainKeyOf } from '@sshwire/certs';
import { fingerprint, keyLabel } from '@sshwire/keys';
import {
  addKnownHost,
  checkHostKey,
  findKnownHosts,
  type HostAddress,
  hashKnownHosts,
  type KnownHost,
  type KnownHosts,
  parseKnownHosts,
  removeKnownHost,
  verifyHostKey,
} from '@sshwire/trust';
import { editKnownHosts, type TrustFileEdit, type TrustFileEditOptions } from '@sshwire/trust/node';
import { printable } from '@sshwire/wire/support';
import { type Command, Option } from 'commander';
import { positiveInteger } from '../arguments.js';
import { examples } from '../help.js';
import { about, Refusal } from '../io/failure.js';
import { jsonLine, note, print } from '../io/output.js';
import { readListWith, readWith } from '../io/read.js';
import { readKeyToTrust } from '../keys/key-lists.js';
import { fingerprintLine } from '../views/key-line.js';
import { scan } from './remote/scan.js';

interface Options {
  readonly file: string;
  readonly json?: boolean;
  readonly port?: number;
  readonly key?: string;
  readonly hash?: boolean;
  readonly marker?: KnownHost['marker'];
  readonly force?: boolean;
}

export function addKnownHosts(program: Command): void {
  const group = program
    .command('known-hosts')
    .description('search and edit a known_hosts file')
    .addHelpText(
      'after',
      examples(
        'known-hosts find example.com',
        'known-hosts add -p 2222 example.com host.pub',
        'known-hosts hash -f known_hosts',
      ),
    );
  const fileOption = new Option('-f, --file <file>', 'the file').default(
    join(homedir(), '.ssh', 'known_hosts'),
    '~/.ssh/known_hosts',
  );
  const subcommand = (name: string, description: string): Command =>
    group.command(name).description(description).addOption(fileOption);
  const forHost = (name: string, description: string): Command =>
    subcommand(name, description)
      .argument('<host>', 'a name, an address, or [host]:port')
      .option('-p, --port <port>', 'the port (default: 22)', positiveInteger);

  subcommand('list', 'list the keys with their lines and hosts')
    .option('--json', 'print one JSON object a line')
    .action(list);
  forHost('find', "print a host's lines; status 1 if it has none")
    .option('--key <file>', 'print only the line that vouches for this key; status 1 if ssh would refuse it')
    .action(find);
  forHost('add', "add a host's key")
    .argument('<key>', 'a public key file')
    .option('--hash', "hide the host's name")
    .addOption(
      new Option('--marker <marker>', 'add the key as a CA, or as revoked').choices(['cert-authority', 'revoked']),
    )
    .option('--force', 'add it although the host is known by another key of its type')
    .action(add);
  forHost('remove', "remove a host's lines, as ssh-keygen -R does").action(remove);
  group
    .command('scan')
    .description("print a host's keys, as ssh-keyscan does; check them before you trust them")
    .argument('<host>', 'a name, an address, or [host]:port')
    .option('-p, --port <port>', 'the port (default: 22)', positiveInteger)
    .option('--hash', "hide the host's name")
    .action((host: string, options: Options) => scan(addressOf(host, options), options.hash));
  subcommand('hash', 'hide every plain host name').action(hash);
}

async function list(options: Options): Promise<void> {
  const file = await readListWith(options.file, parseKnownHosts);
  noteProblems(file, options);
  for (const { line, marker, hosts, key, comment = '' } of file.entries) {
    const plain = plainKeyOf(key);
    const names = (marker ? `@${marker} ` : '') + (hosts[0]?.startsWith('|') ? '(hashed)' : hosts.join());
    await print(
      options.json
        ? jsonLine({ line, marker: marker ?? null, hosts, type: key.type, fingerprint: fingerprint(plain), comment })
        : `${line}: ${fingerprintLine({ key: plain, label: keyLabel(key), comment: names })}`,
    );
  }
}

async function find(host: string, options: Options): Promise<void> {
  const address = addressOf(host, options);
  const file = await readListWith(options.file, parseKnownHosts);
  noteProblems(file, options);
  const key = options.key === undefined ? undefined : await readWith(options.key, parseKeyOrCertificate);
  const entries = await about(options.file, () =>
    key ? [verifyHostKey(file, { ...address, key })] : findKnownHosts(file, address),
  );
  if (entries.length === 0) throw new Refusal(`${options.file}: no line matches ${host}`);
  await print(
    ...entries.flatMap(({ line }) => [printable(`# Host ${host} found: line ${line}`), lineText(file, line)]),
  );
}

async function add(host: string, keyFile: string, options: Options): Promise<void> {
  const entry = { ...addressOf(host, options), key: await readKeyToTrust(keyFile) };
  const { changed } = await edit(options, {}, (file) => {
    const { status, entry: known } = checkHostKey(file, entry);
    const conflicts = status === 'revoked' || (status === 'changed' && known?.key.type === entry.key.type);
    if (conflicts && !options.marker && !options.force) {
      const fault = status === 'revoked' ? 'revokes this key' : 'has another key of this type for the host';
      throw new Refusal(`${options.file}: line ${known?.line} ${fault}; remove it first, or add --force`);
    }
    return addKnownHost(file, { ...entry, marker: options.marker, hashed: options.hash });
  });
  note(changed ? `Added ${host} to ${options.file}` : `${options.file} has this key for ${host} already`);
}

async function remove(host: string, options: Options): Promise<void> {
  const address = addressOf(host, options);
  const { before } = await edit(options, { create: false, backup: true }, (file) => removeKnownHost(file, address));
  const removed = findKnownHosts(before, address).filter(({ marker }) => !marker);
  await print(...removed.flatMap(({ line }) => [`# Removed line ${line}`, lineText(before, line)]));
  if (removed.length === 0) note(`${options.file} has no key for ${host}`);
  else note(`What the file held is kept in ${options.file}.old`);
}

async function hash(options: Options): Promise<void> {
  const { changed } = await edit(options, { create: false, backup: true }, hashKnownHosts);
  note(`Hashed the names in ${options.file}; lines with a pattern or a marker stay as they are`);
  if (changed) note(`${options.file}.old has the names in the clear; delete it once all is well`);
}

async function edit(
  options: Options,
  how: TrustFileEditOptions,
  change: (file: KnownHosts) => KnownHosts,
): Promise<TrustFileEdit<KnownHosts>> {
  const result = await editKnownHosts(options.file, change, how);
  noteProblems(result.before, options);
  return result;
}

function addressOf(text: string, { port }: Options): HostAddress {
  const [, host, bracketedPort] = /^\[(.*)\]:(\d+)$/.exec(text) ?? [];
  if (host !== undefined && port !== undefined)
    throw new Refusal('the port is given twice; use either -p or [host]:port');
  return host === undefined ? { host: text, port } : { host, port: Number(bracketedPort) };
}

function lineText(file: KnownHosts, line: number): string {
  return printable(file.lines[line - 1]?.text.trim().replaceAll('\t', ' ') ?? '');
}

function noteProblems({ problems }: KnownHosts, { file }: Options): void {
  for (const { line, message } of problems) note(`${file}: ${message} (line ${line})`);
}
