import {
  formatPrivateKey,
  type PrivateKey,
  type PrivateKeyDescription,
  type PrivateKeyFormat,
} from '@sshwire/private-keys';
import { type Command, InvalidArgumentError } from 'commander';
import { withProgress } from '../io/progress.js';
import { addNewPassphraseOptions, type NewPassphraseOptions } from './passphrases.js';

export interface LockFlags extends NewPassphraseOptions {
  readonly rounds?: number | undefined;
}

export const PRIVATE_FORMATS: readonly PrivateKeyFormat[] = ['openssh', 'ppk3', 'ppk2', 'pkcs8', 'pem', 'jwk'];

const USUAL_ROUNDS = 24;

export function addLockOptions(command: Command): Command {
  return addNewPassphraseOptions(command).option(
    '-a, --rounds <count>',
    'bcrypt rounds, for the openssh format',
    positiveInteger,
  );
}

export function positiveInteger(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Expected a whole number above zero.');
}

/** A rewritten key keeps bcrypt rounds that its owner raised. */
export function roundsFor({ rounds }: LockFlags, { kdf }: PrivateKeyDescription): number | undefined {
  const old = kdf?.parameters.rounds ?? 0;
  return rounds ?? (old > USUAL_ROUNDS ? old : undefined);
}

export function keyFileText(
  key: PrivateKey,
  format: PrivateKeyFormat,
  passphrase: string,
  rounds: number | undefined,
): Promise<string> {
  return withProgress('Encrypting', (onProgress) => formatPrivateKey(key, { format, passphrase, rounds, onProgress }));
}

export function dropsCertificate(key: PrivateKey, format: PrivateKeyFormat): boolean {
  return key.certificate !== undefined && !format.startsWith('ppk');
}
