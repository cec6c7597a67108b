import { existsSync } from 'node:fs';
import type { PublicKey } from '@sshwire/keys';
import { decodeInput } from '@sshwire/text';
import { editFile, writeAtomically } from '@sshwire/text/node';
import {
  createKrl,
  formatKrl,
  type Krl,
  parseKrl,
  parseRevocationSpec,
  type Revocations,
  sshdObjectionTo,
} from '@sshwire/trust';
import { printable } from '@sshwire/wire/support';
import { type Command, Option } from 'commander';
import { collect, serialNumber } from '../arguments.js';
import { examples } from '../help.js';
import { paint } from '../io/colour.js';
import { displayName, report } from '../io/failure.js';
import { note, print } from '../io/output.js';
import { readListWith } from '../io/read.js';
import { requireNotAnInput } from '../io/write.js';
import { exactKeysInFile, readKeys, readKeyToTrust, readRevocations } from '../keys/key-lists.js';

type SerialRange = readonly [bigint, bigint];

interface CreateOptions {
  readonly output: string;
  readonly ca?: string;
  readonly serial?: readonly SerialRange[];
  readonly keyId?: readonly string[];
  readonly fingerprint?: readonly string[];
  readonly comment?: string;
  readonly update?: boolean;
  readonly force?: boolean;
}

export function addKrl(program: Command): void {
  const group = program
    .command('krl')
    .description('make and query key revocation lists')
    .addHelpText(
      'after',
      examples(
        'krl create -o revoked.krl lost.pub',
        'krl create -o revoked.krl --update --ca ca.pub --serial 10-19',
        'krl check -f revoked.krl id-cert.pub',
      ),
    );
  group
    .command('create')
    .description('revoke keys and certificates')
    .argument('[file...]', "public keys and certificates to revoke, or ssh-keygen's specification files")
    .requiredOption('-o, --output <file>', 'the list to write')
    .option('-s, --ca <file>', 'the public key of the CA that serials and key ids refer to, or "any"')
    .option('--serial <range>', 'a serial, or FIRST-LAST; may be repeated', collectRange)
    .option('--key-id <text>', "a certificate's key id; may be repeated", collect)
    .option('--fingerprint <text>', "a key's SHA256 fingerprint; may be repeated", collect)
    .option('-C, --comment <text>', 'a comment')
    .addOption(new Option('-u, --update', 'add to the list that is there').conflicts('force'))
    .option('--force', 'replace the list that is there')
    .action(create);
  group
    .command('check')
    .description('say which keys are revoked; status 1 if any is')
    .argument('<file...>', 'public keys and certificates')
    .requiredOption('-f, --krl <file>', 'the list')
    .action(check);
}

function collectRange(text: string, earlier: readonly SerialRange[] = []): SerialRange[] {
  const [, first = text, last = first] = /^([^-]*)-(.*)$/.exec(text) ?? [];
  return [...earlier, [serialNumber(first), serialNumber(last)]];
}

async function create(files: readonly string[], options: CreateOptions, command: Command): Promise<void> {
  const { output, comment, ca, serial: serials, keyId: keyIds, fingerprint: fingerprints = [] } = options;
  if (output === '-') command.error('error: a KRL is binary; name a file for --output');
  if (options.ca !== undefined && !options.serial && !options.keyId && files.length === 0) {
    command.error('error: --ca goes with --serial or --key-id; to revoke the CA itself, name its file as an argument');
  }
  requireNotAnInput(output, ...files, options.ca);
  if ((serials || keyIds) && ca === undefined) command.error('error: --serial and --key-id need --ca');
  const authority = ca === undefined ? undefined : await readAuthority(ca);
  const listed = await Promise.all(
    files.map((file) => readListWith(file, (bytes) => revocationsIn(file, bytes, authority))),
  );
  const revocations: Revocations = {
    keys: listed.flatMap(({ keys }) => keys ?? []),
    fingerprints: [...fingerprints, ...listed.flatMap((list) => list.fingerprints ?? [])],
    certificates: [
      ...(authority && (serials || keyIds) ? [{ authority, serials, keyIds }] : []),
      ...listed.flatMap((list) => list.certificates ?? []),
    ],
    comment,
  };
  const krl = options.update ? await update(output, revocations) : createKrl(revocations);
  if (!options.update) writeAtomically({ file: output, content: formatKrl(krl), force: options.force });
  note(`Wrote ${output}`);
  const objection = sshdObjectionTo(krl);
  if (objection) note(`Warning: ${objection}`);
}

function update(file: string, revocations: Revocations): Promise<Krl> {
  return editFile(file, {}, (bytes) => {
    const krl = createKrl({ ...revocations, base: parseKrl(bytes) });
    return { content: formatKrl(krl), result: krl };
  });
}

/** ssh-keygen calls it "none". */
async function readAuthority(ca: string): Promise<PublicKey | 'any'> {
  return ca === 'any' || (ca === 'none' && !existsSync(ca)) ? 'any' : readKeyToTrust(ca);
}

function revocationsIn(file: string, bytes: Uint8Array, authority: PublicKey | 'any' | undefined): Revocations {
  const text = decodeInput(bytes);
  const isSpecification = /^[ \t]*(?:serial|id|key|sha1|sha256|hash):/im.test(text) && !/^-{4}/m.test(text);
  return isSpecification ? parseRevocationSpec(bytes, authority) : { keys: exactKeysInFile(file, bytes) };
}

async function check(files: readonly string[], options: { readonly krl: string }): Promise<void> {
  const isRevoked = await readRevocations(options.krl);
  const lines: string[] = [];
  for (const file of files) {
    const keys = await readKeys(file).catch(report);
    for (const key of keys ?? []) {
      const name = printable(displayName(file) + (key.comment ? ` (${key.comment})` : ''));
      if (isRevoked(key)) process.exitCode = 1;
      lines.push(`${name}: ${isRevoked(key) ? paint('red', 'REVOKED') : 'ok'}`);
    }
  }
  if (lines.length > 0) await print(lines.join('\n'));
}
