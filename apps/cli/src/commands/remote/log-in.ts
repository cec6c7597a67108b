// The flags and prompts that `run` and `copy` share.

import type { Client, ConnectOptions, Questions, UnknownHost } from '@sshwire/connect';
import { SshwireError } from '@sshwire/wire';
import { printable } from '@sshwire/wire/support';
import type { Command } from 'commander';
import { collect, positiveInteger } from '../../arguments.js';
import { Refusal } from '../../io/failure.js';
import { note } from '../../io/output.js';
import { askHidden, askShown, isInteractive, withPrompts } from '../../io/prompt.js';
import { readPassphraseFile } from '../../keys/passphrases.js';
import { valuesOf } from '../config/value.js';

export interface LoginOptions {
  readonly file?: string;
  readonly port?: number;
  readonly identity?: readonly string[];
  readonly jump?: string;
  readonly option?: readonly string[];
  readonly passphraseFile?: string;
  readonly allowCommands?: boolean;
}

export function addLoginOptions(command: Command, portFlags: string): Command {
  return command
    .option('-F, --file <file>', "this ssh_config, in place of yours and the system's")
    .option(`${portFlags} <port>`, "the host's port", positiveInteger)
    .option('-i, --identity <file>', 'a private key to try; repeat it for more', collect)
    .option('-J, --jump <hosts>', 'go through these hosts')
    .option('-o, --option <keyword=value>', 'a setting of ssh_config; repeat it for more', collect)
    .option('--passphrase-file <file>', "unlock keys with this file's first line")
    .option('--allow-commands', 'let the file given with -F run programs, such as a ProxyCommand');
}

export async function logIn(destination: string, flags: LoginOptions, session: ConnectOptions): Promise<Client> {
  const { connect } = await import('../../network.js');
  const given = flags.passphraseFile === undefined ? undefined : await readPassphraseFile(flags.passphraseFile);
  const options: ConnectOptions = {
    ...session,
    configFile: flags.file,
    port: flags.port,
    overrides: { ...overridesOf(flags), ...session.overrides },
    // Your own files are trusted, as by ssh. One that is named may be someone else's.
    allowCommands: flags.allowCommands ?? flags.file === undefined,
    confirmHost,
    onBanner: (text) => process.stderr.write(text),
    onTouch: (file) => note(`Touch the security key for ${file}`),
    ...(isInteractive() && PROMPTS),
    ...(given !== undefined && { passphrase: given }),
  };
  return withPrompts(() => connect(destination, options)).catch((error) => {
    throw error instanceof SshwireError ? new Refusal(inOurWords(error.message)) : error;
  });
}

const PROMPTS: ConnectOptions = {
  passphrase: (file) => askHidden(`Passphrase for ${file}: `),
  askPin: (file) => askHidden(`PIN for ${file}: `),
  password: ({ user, host }) => askHidden(`Password for ${user}@${host}: `),
  keyboardInteractive: answer,
};

async function answer({ user, host, name, instructions, prompts }: Questions): Promise<string[]> {
  for (const line of `${name}\n${instructions}`.split('\n').filter(Boolean)) note(line);
  const answers = [];
  // The host's name comes first, so that its prompt cannot pass for one of ours.
  for (const { prompt, echo } of prompts) {
    const lines = `(${user}@${host}) ${prompt}`.split('\n');
    for (const line of lines.slice(0, -1)) note(line);
    answers.push((await (echo ? askShown : askHidden)(lines.at(-1) ?? '')) ?? '');
  }
  return answers;
}

async function confirmHost({ host, port, fingerprint, isAcceptedByConfig }: UnknownHost): Promise<boolean> {
  const news = `${host}${port === 22 ? '' : ` port ${port}`} is a new host, with the key ${fingerprint}`;
  if (isAcceptedByConfig) {
    note(`${news}; it is trusted from now on`);
    return true;
  }
  const reply = isInteractive() ? await askShown(`${printable(news)}. Trust it? (yes/no) `) : undefined;
  if (reply === undefined)
    throw new Refusal(`${news}, and there is no terminal to ask; add it with sshwire known-hosts add`);
  if (reply.trim().toLowerCase() === 'yes' || reply.trim() === fingerprint) return true;
  throw new Refusal('the host was not trusted, as the answer was not "yes"');
}

/** As in ssh, the first value of a keyword wins, but identity files add up. */
function overridesOf({ identity = [], jump, option = [] }: LoginOptions): Record<string, readonly string[]> {
  const overrides: Record<string, readonly string[]> = jump === undefined ? {} : { proxyjump: [jump] };
  const identities = [...identity];
  for (const text of option) {
    const [, keyword, value] = /^\s*(\w+)\s*[= ]\s*(.+)$/s.exec(text) ?? [];
    if (!keyword || !value) throw new Refusal(`-o takes KEYWORD=VALUE, not ${text}`);
    if (keyword.toLowerCase() === 'identityfile') identities.push(value);
    else overrides[keyword.toLowerCase()] ??= valuesOf(keyword, [value]);
  }
  return identities.length > 0 ? { ...overrides, identityfile: identities } : overrides;
}

function inOurWords(message: string): string {
  return message
    .replaceAll('allowCommands', '--allow-commands')
    .replace(
      /none was given for this host|no keyboardInteractive was given|askPin gave none/g,
      'there is no terminal to ask',
    );
}
