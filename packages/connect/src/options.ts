import type { Certificate } from '@sshwire/certs';
import { requireSigners } from '@sshwire/client/internal';
import type { LoadOptions } from '@sshwire/config/node';
import type { PublicKey, Signer } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import { requireKnownMembers } from '@sshwire/wire/support';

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
  /** A `@cert-authority` line covers the host, so a valid certificate was expected of it. */
  readonly hasAuthority?: boolean;
  /** StrictHostKeyChecking would accept the key without asking. */
  readonly isAcceptedByConfig?: boolean;
}

/** A round of keyboard-interactive. Its texts are the server's, with control characters escaped. */
export interface Questions extends Account {
  readonly name: string;
  readonly instructions: string;
  readonly prompts: readonly { readonly prompt: string; readonly echo: boolean }[];
}

/** What `connect` takes here and in `@sshwire/ssh2`. */
export interface SharedOptions extends Pick<LoadOptions, 'user' | 'port' | 'command' | 'overrides' | 'signal'> {
  /** ssh's `-F`: this file, or `none`, in place of the user's and the system's. */
  readonly configFile?: string | undefined;
  /** Let the config run programs: ProxyCommand, KnownHostsCommand, SecurityKeyProvider and `Match exec`. */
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
  /** Is given what a host shows before the login, with control characters escaped. */
  readonly onBanner?: ((text: string, account: Account) => void) | undefined;
  /** The security key of this identity file is waiting to be touched. */
  readonly onTouch?: ((file: string) => void) | undefined;
  /** The PIN of this identity file's security key. It is asked for once, as wrong ones lock the key; nothing skips the file. */
  readonly askPin?: ((file: string) => Awaitable<string | undefined>) | undefined;
}

export interface ConnectOptions extends SharedOptions {
  /** Set up the config's LocalForward, RemoteForward and DynamicForward. They end with the client. */
  readonly forwards?: boolean | undefined;
  /** Is told of each of those that fails, unless ExitOnForwardFailure makes that fatal. */
  readonly onForwardFailure?: ((error: SshwireError) => void) | undefined;
}

type Types = Readonly<Record<string, readonly string[]>>;

const TYPES: Types = {
  configFile: ['string'],
  command: ['string'],
  allowCommands: ['boolean'],
  confirmHost: ['function'],
  passphrase: ['string', 'function'],
  password: ['string', 'function'],
  keyboardInteractive: ['function'],
  onBanner: ['function'],
  onTouch: ['function'],
  askPin: ['function'],
};

const OWN_TYPES: Types = { forwards: ['boolean'], onForwardFailure: ['function'] };

/** The members of `SharedOptions`. */
export const OPTION_NAMES: readonly string[] = [
  ...Object.keys(TYPES),
  'user',
  'port',
  'overrides',
  'signal',
  'signers',
];

/** Throws `invalid-argument` for a member of the wrong type. */
export function requireOptionTypes(options: SharedOptions, types: Types = TYPES): void {
  for (const [name, allowed] of Object.entries(types)) {
    if (![...allowed, 'undefined'].includes(typeof Reflect.get(options, name)))
      throw new SshwireError('invalid-argument', `${name} must be a ${allowed.join(' or a ')}`);
  }
  if (options.signers !== undefined) requireSigners(options.signers);
}

export function requireConnectOptions(options: ConnectOptions): void {
  requireKnownMembers(options, [...OPTION_NAMES, ...Object.keys(OWN_TYPES)]);
  requireOptionTypes(options, { ...TYPES, ...OWN_TYPES });
}

/** A password that is given as a string is the destination's alone. Never fails. */
export function forJumps(options: SharedOptions): SharedOptions {
  return { ...options, password: typeof options.password === 'string' ? undefined : options.password };
}
