import { decodeInput } from '@sshwire/text';
import { type Command, Option } from 'commander';
import { Refusal } from '../io/failure.js';
import { askHidden, isInteractive, withPrompts } from '../io/prompt.js';
import { readWith } from '../io/read.js';

export interface NewPassphraseOptions {
  readonly newPassphraseFile?: string | undefined;
  /** False after `--no-passphrase`. */
  readonly passphrase: boolean;
}

const MAX_TRIES = 3;

export function addNewPassphraseOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--new-passphrase-file <file>', "encrypt with this file's first line").conflicts('passphrase'),
    )
    .option('--no-passphrase', 'write the key unencrypted');
}

/** The first line of a file, without its LF or CRLF. */
export function readPassphraseFile(file: string): Promise<string> {
  return readWith(file, (bytes) => decodeInput(bytes).split(/\r?\n/, 1)[0] ?? '');
}

/** The passphrase that the options give; empty for none, and nothing if they do not say. */
export async function givenNewPassphrase({
  newPassphraseFile,
  passphrase,
}: NewPassphraseOptions): Promise<string | undefined> {
  if (!passphrase) return '';
  if (newPassphraseFile === undefined) return undefined;
  return requireNotEmpty(await readPassphraseFile(newPassphraseFile));
}

export function askNewPassphrase(flags = '--new-passphrase-file or --no-passphrase'): Promise<string> {
  return withPrompts(async () => {
    // Asking again keeps a passphrase that is retyped at once out of the shell.
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const prompt = tries > 0 ? 'They differ. New passphrase: ' : 'New passphrase: ';
      const answer = isInteractive() ? await askHidden(prompt) : undefined;
      if (answer === undefined) throw new Refusal(`there is no terminal to ask for a passphrase; use ${flags}`);
      requireNotEmpty(answer, flags);
      if (answer === (await askHidden('The same again: '))) return answer;
    }
    throw new Refusal('the passphrases differ, so nothing was changed');
  });
}

/** An unset variable in a script must not leave a key in the clear. */
function requireNotEmpty(passphrase: string, flags = '--no-passphrase'): string {
  if (passphrase === '') throw new Refusal(`the new passphrase is empty; give one, or use ${flags}`);
  return passphrase;
}
