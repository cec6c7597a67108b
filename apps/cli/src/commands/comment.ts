import { existsSync } from 'node:fs';
import { formatPublicKey, isSameKey, type PublicKey, publicKeyIn } from '@sshwire/keys';
import { changeComment } from '@sshwire/private-keys';
import { findEnvelopes, readEnvelope } from '@sshwire/text';
import { type NewFile, writeAtomically } from '@sshwire/text/node';
import { SshwireError } from '@sshwire/wire';
import type { Command } from 'commander';
import { examples } from '../help.js';
import { note } from '../io/output.js';
import { readWith } from '../io/read.js';
import { holds } from '../keys/holds.js';
import { addUnlockOptions, storedKeyIn, type UnlockFlags, withPassphrase } from '../keys/unlock.js';

export function addComment(program: Command): void {
  const command = program
    .command('comment')
    .description("change a key's comment, in the private key and its .pub")
    .argument('<file>', 'the private key or its .pub')
    .argument('<text>', 'the new comment')
    .addHelpText('after', examples('comment id_ed25519 alice@example.com'));
  addUnlockOptions(command).action(run);
}

async function run(file: string, comment: string, flags: UnlockFlags, command: Command): Promise<void> {
  if (file === '-') command.error('error: standard input cannot be changed in place');
  const isPrivate = await readWith(file, (bytes) => holds(bytes, 'private-key'));
  const [privateFile, publicFile] = isPrivate ? [file, `${file}.pub`] : [file.replace(/\.pub$/, ''), file];
  const hasPrivate = privateFile !== publicFile && existsSync(privateFile);
  const key = hasPrivate ? await readWith(privateFile, (bytes) => storedKeyIn(bytes).description.publicKey) : undefined;
  const changes: NewFile[] = [];
  if (existsSync(publicFile))
    changes.push({
      file: publicFile,
      content: await readWith(publicFile, (bytes) => publicText(bytes, comment, key)),
      force: true,
    });
  if (hasPrivate)
    changes.push({
      file: privateFile,
      content: await privateText(privateFile, comment, flags),
      force: true,
      isPrivate: true,
    });
  writeAtomically(...changes);
  note(
    `Changed the comment in ${changes
      .map((change) => change.file)
      .reverse()
      .join(' and ')}`,
  );
}

function privateText(file: string, comment: string, flags: UnlockFlags): Promise<string> {
  return readWith(file, (bytes) =>
    withPassphrase(file, storedKeyIn(bytes).description, flags, (passphrase, options) =>
      changeComment(bytes, comment, passphrase, options),
    ),
  );
}

function publicText(bytes: Uint8Array, comment: string, expected: PublicKey | undefined): string {
  const { key, format } = publicKeyIn(readEnvelope(bytes, ['public-key']).envelope);
  if (expected && !isSameKey(key, expected))
    throw new SshwireError('malformed', 'this is not the public half of the key beside it');
  if (format !== 'openssh' && format !== 'rfc4716')
    throw new SshwireError('unsupported', `${format} cannot hold a comment`);
  const lineCount = Buffer.from(bytes).toString().trim().split('\n').length;
  if ([...findEnvelopes(bytes)].length > 1 || (format === 'openssh' && lineCount > 1))
    throw new SshwireError('unsupported', 'the file holds more than this key, and the rest would be lost');
  return `${formatPublicKey({ ...key, comment }, format).trimEnd()}\n`;
}
