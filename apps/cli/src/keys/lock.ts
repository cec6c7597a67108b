import { describePrivateKey, formatPrivateKey, type PrivateKey, type PrivateKeyFormat } from '@sshwire/private-keys';
import type { Command } from 'commander';
import { positiveInteger } from '../arguments.js';
import { Refusal } from '../io/failure.js';
import { note } from '../io/output.js';
import { withProgress } from '../io/progress.js';
import { addNewPassphraseOptions, type NewPassphraseOptions } from './passphrases.js';
import type { OpenedKey } from './unlock.js';

export interface LockFlags extends NewPassphraseOptions {
  readonly rounds?: number | undefined;
}

export const PRIVATE_FORMATS: readonly PrivateKeyFormat[] = ['openssh', 'ppk3', 'ppk2', 'pkcs8', 'pem', 'jwk'];

const USUAL_ROUNDS = 24;

export function addLockOptions(command: Command): Command {
  return addNewPassphraseOptions(command).option(
    '-a, --rounds <count>',
    'bcrypt rounds, for openssh (default: 24); above 2000 the key opens only with --no-kdf-limit',
    positiveInteger,
  );
}

/** A rewritten key keeps bcrypt rounds that its owner raised. Other costs return to their defaults, with a note. */
export async function rewrittenKey(
  { key, description }: Pick<OpenedKey, 'key' | 'description'>,
  format: PrivateKeyFormat,
  passphrase: string,
  flags: LockFlags,
): Promise<string> {
  const old = description.kdf?.parameters ?? {};
  const text = await keyFileText(key, format, passphrase, flags.rounds ?? Math.max(old.rounds ?? 0, USUAL_ROUNDS));
  for (const [cost, value] of Object.entries(describePrivateKey(text).kdf?.parameters ?? {})) {
    if (value < (old[cost] ?? 0)) note(`The key derivation's ${cost} went down from ${old[cost]} to ${value}`);
  }
  return text;
}

export function keyFileText(
  key: PrivateKey,
  format: PrivateKeyFormat,
  passphrase: string,
  rounds: number | undefined,
): Promise<string> {
  if (passphrase && format === 'jwk')
    throw new Refusal('jwk cannot be encrypted; to write the key in the clear, add --no-passphrase');
  return withProgress('Encrypting', (onProgress) => formatPrivateKey(key, { format, passphrase, rounds, onProgress }));
}

export function dropsCertificate(key: PrivateKey, format: PrivateKeyFormat): boolean {
  return key.certificate !== undefined && !format.startsWith('ppk');
}
