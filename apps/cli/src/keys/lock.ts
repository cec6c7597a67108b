import {
  describePrivateKey,
  type FormatOptions,
  formatPrivateKey,
  keptKdf,
  type PrivateKey,
  type PrivateKeyFormat,
} from '@sshwire/private-keys';
import { type Command, Option } from 'commander';
import { positiveInteger } from '../arguments.js';
import { Refusal } from '../io/failure.js';
import { note } from '../io/output.js';
import { withProgress } from '../io/progress.js';
import { lostProtection } from './losses.js';
import { addNewPassphraseOptions, type NewPassphraseOptions } from './passphrases.js';
import type { OpenedKey } from './unlock.js';

export interface LockFlags extends NewPassphraseOptions {
  readonly rounds?: number | undefined;
}

export const PRIVATE_FORMATS: readonly PrivateKeyFormat[] = ['openssh', 'ppk3', 'ppk2', 'pkcs8', 'pem', 'jwk'];

export function addLockOptions(command: Command): Command {
  return addNewPassphraseOptions(command).option(
    '-a, --rounds <count>',
    'bcrypt rounds, for openssh (default: 24); above 2000 the key opens only with --no-kdf-limit',
    positiveInteger,
  );
}

/** `ppk` is what people look for. */
export function formatChoice(flags: string, description: string, formats: readonly string[]): Option {
  const option = new Option(flags, description).choices([...formats, 'ppk']);
  const check = option.parseArg;
  return option.argParser((text) => (text === 'ppk' ? 'ppk3' : check?.(text, '')));
}

/** A rewritten key keeps its key derivation where the format allows. Whatever protection it loses is said. */
export async function rewrittenKey(
  { key, description }: Pick<OpenedKey, 'key' | 'description'>,
  format: PrivateKeyFormat,
  passphrase: string,
  { rounds }: LockFlags,
): Promise<string> {
  const text = await keyFileText(key, { format, passphrase, rounds, kdf: keptKdf(description.kdf, format) });
  for (const loss of lostProtection(description, describePrivateKey(text))) note(loss);
  return text;
}

export function keyFileText(key: PrivateKey, options: FormatOptions): Promise<string> {
  if (options.passphrase && options.format === 'jwk')
    throw new Refusal('jwk cannot be encrypted; to write the key in the clear, add --no-passphrase');
  return withProgress('Encrypting', (onProgress) => formatPrivateKey(key, { ...options, onProgress }));
}

export function dropsCertificate(key: PrivateKey, format: PrivateKeyFormat): boolean {
  return key.certificate !== undefined && !format.startsWith('ppk');
}
