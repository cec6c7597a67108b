import {
  type KdfLimits,
  type PrivateKey,
  type PrivateKeyDescription,
  privateKeyIn,
  type StoredPrivateKey,
  type UnlockOptions,
} from '@sshwire/private-keys';
import { readEnvelope } from '@sshwire/text';
import { type ErrorCode, SshwireError } from '@sshwire/wire';
import type { Command } from 'commander';
import { displayName } from '../io/failure.js';
import { note } from '../io/output.js';
import { withProgress } from '../io/progress.js';
import { askHidden, isInteractive, withPrompts } from '../io/prompt.js';
import { readWith } from '../io/read.js';
import { readPassphraseFile } from './passphrases.js';

export interface UnlockFlags {
  readonly passphraseFile?: string | undefined;
  readonly givenPassphrase?: string | undefined;
  /** False after `--no-kdf-limit`. */
  readonly kdfLimit?: boolean;
  /** git gives us pipes, but its user is still at the terminal. */
  readonly alwaysAsk?: boolean;
}

export interface OpenedKey {
  readonly key: PrivateKey;
  readonly description: PrivateKeyDescription;
  /** Empty if the key had none. */
  readonly passphrase: string;
}

const TRIES = 3;

const NO_LIMITS: Required<KdfLimits> = {
  bcryptRounds: Infinity,
  argon2Memory: Infinity,
  argon2Passes: Infinity,
  argon2Work: Infinity,
  iterations: Infinity,
  scryptWork: Infinity,
};

export function addUnlockOptions(command: Command): Command {
  return command
    .option('--passphrase-file <file>', "unlock with this file's first line instead of asking")
    .option('--no-kdf-limit', 'unlock a key however much work its file asks for');
}

export function storedKeyIn(bytes: Uint8Array): StoredPrivateKey {
  return privateKeyIn(readEnvelope(bytes, ['private-key']).envelope);
}

export function openKeyFile(file: string, flags: UnlockFlags): Promise<OpenedKey> {
  return readWith(file, (bytes) => openKey(file, storedKeyIn(bytes), flags));
}

export function openKey(file: string, stored: StoredPrivateKey, flags: UnlockFlags): Promise<OpenedKey> {
  const { description } = stored;
  return withPassphrase(file, description, flags, async (passphrase, options) => ({
    key: await stored.unlock(passphrase, options),
    description,
    passphrase,
  }));
}

/** Runs `use` with the key's passphrase, asking again while that is wrong. */
export async function withPassphrase<T>(
  file: string,
  { encrypted }: PrivateKeyDescription,
  flags: UnlockFlags,
  use: (passphrase: string, options: UnlockOptions) => Promise<T>,
): Promise<T> {
  const limits = flags.kdfLimit === false ? NO_LIMITS : undefined;
  async function open(passphrase: string): Promise<T> {
    try {
      return await withProgress('Unlocking', (onProgress) => use(passphrase, { onProgress, limits }));
    } catch (error) {
      if (!hasCode(error, 'limit-exceeded') || limits) throw error;
      throw new SshwireError('limit-exceeded', `${error.reason}, with --no-kdf-limit`);
    }
  }
  if (encrypted && flags.passphraseFile !== undefined) return open(await readPassphraseFile(flags.passphraseFile));
  if (encrypted && flags.givenPassphrase !== undefined) return open(flags.givenPassphrase);
  return withPrompts(async () => {
    // The first try, with no passphrase, finds whatever else is wrong before anyone is asked.
    for (let tries = 0, passphrase = ''; ; passphrase = await ask(file, flags), tries++) {
      try {
        return await open(passphrase);
      } catch (error) {
        if (tries === TRIES || !(hasCode(error, 'wrong-passphrase') || hasCode(error, 'passphrase-required')))
          throw error;
        if (tries > 0) note('The passphrase is wrong; try again.');
      }
    }
  });
}

async function ask(file: string, { alwaysAsk }: UnlockFlags): Promise<string> {
  const answer = alwaysAsk || isInteractive() ? await askHidden(`Passphrase for ${displayName(file)}: `) : undefined;
  if (answer !== undefined) return answer;
  throw new SshwireError(
    'passphrase-required',
    'the key is encrypted, and there is no terminal to ask on; use --passphrase-file',
  );
}

function hasCode<Code extends ErrorCode>(error: unknown, code: Code): error is SshwireError & { readonly code: Code } {
  return error instanceof SshwireError && error.code === code;
}
