import { binary, type Codec, decode, encode, Reader, SshwireError, sshText, struct, uint32 } from '@sshwire/wire';
import { onAbort } from '@sshwire/wire/stream';
import { anyText, printable, requireKnownMembers } from '@sshwire/wire/support';
import { CHANNEL_CLOSED, type Channel } from '../connection/channel.js';
import type { Connection } from '../connection/connection.js';
import { NO_DETAILS } from '../connection/messages.js';
import { readableOf, writableOf } from '../connection/streams.js';
import { type CallOptions, requireEnv } from '../options.js';

/** A pseudo-terminal. With one, stderr arrives in stdout. */
export interface Pty {
  /** By default the `TERM` of `env`, or else `xterm-256color`. */
  readonly term?: string | undefined;
  /** By default 80. */
  readonly columns?: number | undefined;
  /** By default 24. */
  readonly rows?: number | undefined;
}

export interface SpawnOptions extends CallOptions {
  readonly pty?: boolean | Pty | undefined;
  /** A server passes over the variables that it does not accept, without a word. */
  readonly env?: Readonly<Record<string, string | undefined>> | undefined;
}

/** How a command ended. A server may send neither. */
export interface Exit {
  readonly exitCode: number | undefined;
  /** Without `SIG`, such as `TERM`. */
  readonly exitSignal: string | undefined;
}

/** A command that is running. Read or cancel both outputs: they share one window, so an unread one stops it in the end. */
export interface RemoteProcess {
  readonly stdin: WritableStream<Uint8Array | string>;
  readonly stdout: ReadableStream<Uint8Array>;
  readonly stderr: ReadableStream<Uint8Array>;
  /** Resolves when the server closes the channel. It rejects with `closed` if the connection ends first, or with `aborted`. */
  readonly exited: Promise<Exit>;
  /** A server may refuse a terminal and still run the command. */
  readonly hasPty: boolean;
  /** Sends a signal, by default `TERM`. A server may ignore it. */
  kill(signal?: string): void;
  resize(size: { readonly columns: number; readonly rows: number }): void;
}

/** What every session of a client is given. */
export interface SessionDefaults {
  readonly env: SpawnOptions['env'];
  /** Asks for the agent to be forwarded. */
  readonly prepare: ((channel: Channel) => void) | undefined;
}

export interface Started {
  readonly channel: Channel;
  readonly exited: Promise<Exit>;
  readonly hasPty: boolean;
}

const MAX_SIGNAL_LENGTH = 64;
const MAX_TRIES = 8;
/** sshd hangs up on a packet above 256 KiB. */
const MAX_DETAILS_LENGTH = 255 * 1024;
const size = { columns: uint32, rows: uint32, width: uint32, height: uint32 };
const sizeCodec = struct(size);
const ptyCodec = struct({ term: sshText, ...size, modes: binary });
const variableCodec: Codec<{ readonly name: string; readonly value: string }> = struct({
  name: sshText,
  value: sshText,
});
/** IUTF8 on, and the end of the list. */
const MODES = Uint8Array.of(42, 0, 0, 0, 1, 0);

/** Opens a session, and starts one command, shell or subsystem in it. All its requests go out together. */
export async function startSession(
  connection: Connection,
  [kind, argument]: readonly ['exec' | 'subsystem', string] | readonly ['shell'],
  { pty, env = {}, signal }: SpawnOptions,
  defaults: SessionDefaults,
): Promise<Started> {
  if (kind !== 'shell' && typeof argument !== 'string')
    throw new SshwireError(
      'invalid-argument',
      `expected the ${kind === 'exec' ? 'command as one string' : "subsystem's name"}`,
    );
  const details = argument === undefined ? NO_DETAILS : encode(sshText, argument);
  const environment = { ...defaults.env, ...requireEnv(env) };
  const terminal = pty ? ptyDetails(pty === true ? {} : pty, environment.TERM) : undefined;
  const variables = variablesOf(environment);
  if ([details, ...variables].some(({ length }) => length > MAX_DETAILS_LENGTH))
    throw new SshwireError(
      'limit-exceeded',
      'the command or a variable is longer than servers take; pass long text as input',
    );
  const { channel, exited } = await openSession(connection, signal);
  const forget = onAbort(signal, (error) => abandon(channel, error));
  exited.then(forget, forget);
  defaults.prepare?.(channel);
  const hasPty = terminal !== undefined && channel.request('pty-req', terminal);
  for (const variable of variables) channel.tell('env', variable);
  if (await channel.request(kind, details).catch(unanswered)) return { channel, exited, hasPty: await hasPty };
  channel.close();
  throw new SshwireError(
    'unavailable',
    `the server refused ${kind === 'subsystem' ? `the subsystem ${argument}` : kind === 'exec' ? 'the command' : 'a shell'}`,
  );
}

/** Nothing has been asked of a session yet, so it is safe to try again. */
async function openSession(connection: Connection, signal: AbortSignal | undefined): Promise<Omit<Started, 'hasPty'>> {
  for (let tries = 1, closedBefore = 0; ; tries++) {
    const { closedCount } = connection;
    const opened = await connection
      .open('session', NO_DETAILS, 'another session', signal, (channel) => ({
        channel,
        exited: exitOf(channel, connection),
      }))
      .catch((error) => {
        // sshd frees a session's place only after it has handled all that came with our CLOSE.
        if (error.code !== 'unavailable' || closedCount === closedBefore || tries === MAX_TRIES) throw error;
      });
    // Dropbear closes a session that has not started whenever another command ends.
    if (opened && (opened.channel.isOpen || tries === MAX_TRIES)) return opened;
    closedBefore = closedCount;
  }
}

function unanswered(error: unknown): never {
  if (Object(error).reason !== CHANNEL_CLOSED) throw error;
  throw new SshwireError(
    'closed',
    'the server closed the session without an answer, so the command may have run or not',
  );
}

/** Closing alone would leave the command running. */
export function abandon(channel: Channel, error: unknown): void {
  channel.tell('signal', encode(sshText, 'TERM'));
  channel.close(error);
}

export function processOf({ channel, exited, hasPty }: Started): RemoteProcess {
  return {
    stdin: writableOf(channel, () => channel.sendEof(), exited),
    stdout: readableOf(channel.output),
    stderr: readableOf(channel.errors),
    exited,
    hasPty,
    kill(signal = 'TERM') {
      if (!/^[A-Z][\w@.-]*$/.test(signal))
        throw new SshwireError('invalid-argument', "expected a signal's name, such as 'TERM'");
      channel.tell('signal', encode(sshText, signal.replace(/^SIG/, '')));
    },
    resize(size) {
      requireKnownMembers(size, ['columns', 'rows']);
      channel.tell('window-change', encode(sizeCodec, { ...size, width: 0, height: 0 }));
    },
  };
}

function exitOf(channel: Channel, { transport }: Connection): Promise<Exit> {
  let exit: Exit | undefined;
  channel.onRequest = (name, details) => {
    if (name === 'exit-status') exit ??= { exitCode: decode(uint32, details), exitSignal: undefined };
    if (name === 'exit-signal')
      exit ??= {
        exitCode: undefined,
        exitSignal: printable(anyText.read(new Reader(details)).slice(0, MAX_SIGNAL_LENGTH)),
      };
    return name.startsWith('exit-');
  };
  // Some network gear hangs up in place of closing the channel. That is an end only if no output can have been lost.
  channel.isFinished = () => exit !== undefined && (channel.hasReceivedEof || transport.wasDisconnected);
  const exited = channel.closed.then(() => exit ?? { exitCode: undefined, exitSignal: undefined });
  exited.catch(() => {});
  return exited;
}

function ptyDetails(pty: Pty, usualTerm = 'xterm-256color'): Uint8Array {
  if (typeof pty !== 'object')
    throw new SshwireError('invalid-argument', 'pty must be true, or { term, columns, rows }');
  requireKnownMembers(pty, ['term', 'columns', 'rows']);
  const { term = usualTerm, columns = 80, rows = 24 } = pty;
  return encode(ptyCodec, { term, columns, rows, width: 0, height: 0, modes: MODES });
}

function variablesOf(env: NonNullable<SpawnOptions['env']>): Uint8Array[] {
  return Object.entries(env).flatMap(([name, value]) =>
    value === undefined ? [] : [encode(variableCodec, { name, value })],
  );
}
