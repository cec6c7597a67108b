import type { Certificate } from '@sshwire/certs';
import type { HostSettings } from '@sshwire/config';
import type { LoadOptions } from '@sshwire/config/node';
import type { PublicKey, Signer } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import { refuseSlips, type Vocabulary } from '@sshwire/wire/support';
import type { Client } from 'ssh2';
import { isUnusedClient } from './internals.js';

type Awaitable<T> = T | Promise<T>;

/** The destination, or a jump on the way to it. */
export interface Account {
  readonly user: string;
  readonly host: string;
  readonly port: number;
}

/** A host that has proved that it holds a key which no known_hosts file has. */
export interface UnknownHost extends Omit<Account, 'user'> {
  readonly key: PublicKey;
  readonly fingerprint: string;
}

/** A round of keyboard-interactive. Its texts are the server's, with control characters escaped. */
export interface Questions extends Account {
  readonly name: string;
  readonly instructions: string;
  readonly prompts: readonly { readonly prompt: string; readonly echo: boolean }[];
}

export interface ConnectOptions extends Pick<LoadOptions, 'user' | 'port' | 'command' | 'overrides' | 'signal'> {
  /** ssh's `-F`: this file, or `none`, in place of the user's and the system's. */
  readonly configFile?: string | undefined;
  /** Let ProxyCommand and `Match exec` run their commands in a shell. */
  readonly allowCommands?: boolean | undefined;
  /** Only `true` accepts the key, which is then recorded. */
  readonly confirmHost?: ((host: UnknownHost) => Awaitable<boolean>) | undefined;
  /** For an identity file. It is asked again after a wrong one; nothing skips the file. */
  readonly passphrase?: string | ((file: string) => Awaitable<string | undefined>) | undefined;
  /** Tried before the agent and the files, each with its certificate first. */
  readonly signers?: readonly (Signer & { readonly certificate?: Certificate | undefined })[] | undefined;
  /** A string goes only to the destination. A function is asked for jumps too; nothing skips the method. */
  readonly password?: string | ((account: Account) => Awaitable<string | undefined>) | undefined;
  /** Gives an answer to each prompt. */
  readonly keyboardInteractive?: ((questions: Questions) => Awaitable<readonly string[]>) | undefined;
  /** A new ssh2 Client to log in, such as another library's. */
  readonly client?: Client | undefined;
}

const TYPES: Readonly<Record<string, readonly string[]>> = {
  configFile: ['string'],
  command: ['string'],
  allowCommands: ['boolean'],
  confirmHost: ['function'],
  passphrase: ['string', 'function'],
  password: ['string', 'function'],
  keyboardInteractive: ['function'],
};

/** The other words are mostly ssh2's own options. */
const VOCABULARY: Vocabulary<ConnectOptions> = {
  names: [...Object.keys(TYPES), 'user', 'port', 'overrides', 'signal', 'signers', 'client'],
  otherWords: [
    { words: /^(?:config(?:path)?|file|sshconfig)$/, use: 'configFile' },
    { words: /^username$/, use: 'user' },
    { words: /^(?:private)?keys?(?:path|file)?$|^certificate$/, use: 'signers, or overrides: { IdentityFile }' },
    {
      words: /^(?:host(?:verifier|hash|keys?|fingerprints?)|fingerprints?|verifyhost(?:key)?)$/,
      use: 'confirmHost, or a known_hosts file',
    },
    { words: /^(?:trykeyboard|authhandler)$/, use: 'signers, password or keyboardInteractive' },
    {
      words:
        /^(?:host(?:name|keyalias)?|sock|agent(?:forward)?|algorithms|(?:ready|connect)?timeout|keepalive.+|localaddress|forceipv.|identit.+|proxy.*|jumps?|.*knownhosts.*|stricthost.*|.*revoked.*|krl)$/,
      use: "overrides with ssh_config's keyword",
    },
  ],
};

export function requireConnectOptions(options: ConnectOptions): void {
  refuseSlips(options, VOCABULARY);
  for (const [name, types] of Object.entries(TYPES)) {
    if (![...types, 'undefined'].includes(typeof Reflect.get(options, name)))
      throw new SshwireError('invalid-argument', `${name} must be a ${types.join(' or a ')}`);
  }
  const { signers = [], client } = options;
  if (client !== undefined && !isUnusedClient(client))
    throw new SshwireError('invalid-argument', 'client must be an ssh2 Client that is not connected');
  if (!Array.isArray(signers) || signers.some((signer) => typeof signer?.sign !== 'function' || !signer.publicKey))
    throw new SshwireError(
      'invalid-argument',
      'signers must be a list of Signers, such as what parsePrivateKey returns',
    );
}

export function refuseBareKeywords(options: ConnectOptions, settings: HostSettings): void {
  const words = new RegExp(`^(?:${Object.keys(settings).join('|')})$`, 'i');
  refuseSlips(options, {
    names: VOCABULARY.names,
    otherWords: [{ words, use: "overrides with ssh_config's keyword" }],
  });
}
