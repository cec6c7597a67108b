import type { Certificate, KeyOrCertificate } from '@sshwire/certs';
import type { Signer } from '@sshwire/keys';
import { requireTransportOptions, TRANSPORT_OPTIONS, type TransportOptions } from '@sshwire/transport/internal';
import { SshwireError } from '@sshwire/wire';
import type { ByteStream } from '@sshwire/wire/stream';
import { requireKnownMembers } from '@sshwire/wire/support';
import type { Questions } from './login/plan.js';

type Awaitable<T> = T | Promise<T>;

export interface CallOptions {
  /** Once it fires, the call rejects with `aborted`, and a command is told to end. */
  readonly signal?: AbortSignal | undefined;
}

/** What does not depend on how the user logs in. */
export interface ConnectionOptions extends TransportOptions {
  readonly user: string;
  /**
   * Whether this is the host that you meant. It has proved that it holds the key. Only `true` lets the login begin. A certificate
   * is not checked for you: `verifyHostKey` of `@sshwire/trust` takes both kinds.
   */
  readonly verifyHost: (key: KeyOrCertificate) => Awaitable<boolean>;
  /** Is given what the server shows before the login, with control characters escaped. */
  readonly onBanner?: ((text: string) => void) | undefined;
  /** Variables for every command. */
  readonly env?: Readonly<Record<string, string | undefined>> | undefined;
  /** Lets commands on the server use your agent. It opens a new connection to the agent each time. */
  readonly forwardAgent?: (() => Awaitable<ByteStream>) | undefined;
  /** After each `interval` of milliseconds without data, ask for some. Give up after `count` such questions, by default 3. */
  readonly keepAlive?: { readonly interval: number; readonly count?: number | undefined } | undefined;
}

export interface ClientOptions extends ConnectionOptions {
  /** Tried in order, each with its certificate first: a `PrivateKey`, an agent's key, a key service or a passkey. */
  readonly signers?: readonly (Signer & { readonly certificate?: Certificate | undefined })[] | undefined;
  /** A function is asked up to three times, and gives nothing to stop. */
  readonly password?: string | (() => Awaitable<string | undefined>) | undefined;
  /** Gives an answer to each prompt. */
  readonly keyboardInteractive?: ((questions: Questions) => Awaitable<readonly string[]>) | undefined;
}

const CALLBACKS = ['verifyHost', 'onBanner', 'forwardAgent', 'keyboardInteractive'] as const;

export function requireClientOptions(options: ClientOptions): void {
  requireKnownMembers(options, [...CALLBACKS, ...TRANSPORT_OPTIONS, 'user', 'env', 'keepAlive', 'signers', 'password']);
  const { user, verifyHost, password = '', signers = [], env = {}, keepAlive = { interval: 1 } } = options;
  requireEnv(env);
  if (typeof keepAlive === 'object') requireKnownMembers(keepAlive, ['interval', 'count']);
  const faults = [
    (typeof user !== 'string' || user === '') && 'user is required',
    verifyHost === undefined && "verifyHost is required: a function that says whether a key is the host's",
    ...CALLBACKS.map(
      (name) => !['function', 'undefined'].includes(typeof options[name]) && `${name} must be a function`,
    ),
    !['string', 'function'].includes(typeof password) && 'password must be a string or a function',
    !(typeof keepAlive.interval === 'number' && keepAlive.interval > 0 && (keepAlive.count ?? 0) >= 0) &&
      'keepAlive must be { interval, count }, with the interval in milliseconds',
  ];
  const fault = faults.find(Boolean);
  if (fault) throw new SshwireError('invalid-argument', fault);
  requireSigners(signers);
  requireTransportOptions(options);
}

/** Throws `invalid-argument` for anything but a list of Signers. */
export function requireSigners(signers: readonly Signer[]): void {
  const isKey = (key: unknown): boolean => typeof Object(key).type === 'string';
  const isSigner = ({ sign, publicKey, certificate }: Record<string, unknown>): boolean =>
    typeof sign === 'function' && isKey(publicKey) && isKey(certificate ?? publicKey);
  if (!Array.isArray(signers) || !signers.every((signer) => isSigner(Object(signer))))
    throw new SshwireError(
      'invalid-argument',
      'signers must be a list of Signers, such as what parsePrivateKey returns; a certificate must be parsed too',
    );
}

export function requireEnv<Env extends ConnectionOptions['env']>(env: Env): Env {
  const [name] = Object.entries(env ?? {}).find(([, value]) => value !== undefined && typeof value !== 'string') ?? [];
  if (typeof env === 'object' && !Array.isArray(env) && name === undefined) return env;
  throw new SshwireError(
    'invalid-argument',
    name ? `env.${name} must be a string` : "env must be an object, such as { LANG: 'C' }",
  );
}
