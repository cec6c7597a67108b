import { formatCertificate, isCertificate, parseKeyOrCertificate } from '@sshwire/certs';
import { formatPublicKey, type PublicKeyFormat } from '@sshwire/keys';
import { formatMessageSignature, parseMessageSignature } from '@sshwire/sshsig';
import { findEnvelopes } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import type { Command } from 'commander';
import { examples } from '../help.js';
import { note } from '../io/output.js';
import { readWith } from '../io/read.js';
import { deliver, requireNotAnInput, requireWritable } from '../io/write.js';
import { holds } from '../keys/holds.js';
import {
  addLockOptions,
  dropsCertificate,
  formatChoice,
  type LockFlags,
  PRIVATE_FORMATS,
  rewrittenKey,
} from '../keys/lock.js';
import { givenNewPassphrase } from '../keys/passphrases.js';
import { addUnlockOptions, openKey, storedKeyIn, type UnlockFlags } from '../keys/unlock.js';

interface Options extends UnlockFlags, LockFlags {
  readonly to: string;
  readonly output?: string;
  readonly force?: boolean;
}

const PUBLIC_FORMATS: readonly PublicKeyFormat[] = ['openssh', 'rfc4716', 'spki', 'pkcs1', 'jwk'];

export function addConvert(program: Command): void {
  const formats = [...new Set([...PUBLIC_FORMATS, ...PRIVATE_FORMATS])];
  const command = program
    .command('convert')
    .description('write a key or certificate in another format, or mend its layout')
    .argument('<file>')
    .addOption(formatChoice('--to <format>', 'the format to write', formats).makeOptionMandatory())
    .option('-o, --output <file>', 'write to this file instead of standard output')
    .option('--force', 'replace the output file if it exists')
    .addHelpText('after', '\nA private key stays private, and keeps its passphrase unless told otherwise.')
    .addHelpText('after', examples('convert --to spki id_rsa.pub', 'convert --to openssh -o id_ed25519 key.ppk'));
  addLockOptions(addUnlockOptions(command)).action(run);
}

async function run(file: string, options: Options): Promise<void> {
  requireNotAnInput(options.output, options.passphraseFile, options.newPassphraseFile);
  requireWritable(options.output, options);
  const { text, isPrivate } = await readWith(file, async (bytes) => {
    // A file may be converted in place, but not one whose other blocks would be lost.
    const [, another] = findEnvelopes(bytes);
    if (another) requireNotAnInput(options.output, file);
    const isPrivate = holds(bytes, 'private-key');
    return { isPrivate, text: isPrivate ? await convertPrivate(file, bytes, options) : convertPublic(bytes, options) };
  });
  await deliver(options.output, text, { force: options.force, isPrivate });
}

function convertPublic(bytes: Uint8Array, { to, newPassphraseFile }: Options): string {
  if (to === 'openssh' && holds(bytes, 'signature')) return formatMessageSignature(parseMessageSignature(bytes));
  const value = parseKeyOrCertificate(bytes);
  if (newPassphraseFile !== undefined)
    throw new SshwireError('wrong-kind', 'this is a public key, which takes no passphrase');
  const format = PUBLIC_FORMATS.find((name) => name === to);
  if (!format)
    throw new SshwireError(
      'wrong-kind',
      `${to} is for private keys; a public key can be openssh, rfc4716, jwk, or in PEM spki or pkcs1`,
    );
  if (!isCertificate(value)) return notingLostComment(value.comment, format, formatPublicKey(value, format));
  if (format === 'openssh' || format === 'rfc4716') return formatCertificate(value, format);
  throw new SshwireError('unsupported', `${format} cannot hold a certificate; openssh and rfc4716 can`);
}

async function convertPrivate(file: string, bytes: Uint8Array, options: Options): Promise<string> {
  const format = PRIVATE_FORMATS.find((name) => name === options.to);
  if (!format) {
    throw new SshwireError(
      'wrong-kind',
      `this is a private key, and ${options.to} is for public keys; use pem or pkcs8, or "sshwire public" for its public key`,
    );
  }
  const { key, description, passphrase } = await openKey(file, storedKeyIn(bytes), options);
  const text = await rewrittenKey(
    { key, description },
    format,
    (await givenNewPassphrase(options)) ?? passphrase,
    options,
  );
  if (dropsCertificate(key, format))
    note(`${format} cannot hold the key's certificate; "sshwire public --certificate" prints it`);
  return notingLostComment(key.comment, format, text);
}

function notingLostComment(comment: string | undefined, format: string, text: string): string {
  if (comment && !/^(?:openssh|rfc4716|ppk)/.test(format))
    note(`${format} cannot hold the comment "${comment}", so it is left out`);
  return text;
}
