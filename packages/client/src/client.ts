/// <reference lib="esnext.disposable" preserve="true" />
import type { KeyOrCertificate } from '@sshwire/certs';
import type { Negotiated, Session } from '@sshwire/transport/internal';
import { deferred } from '@sshwire/wire/stream';
import { printable, requireKnownMembers } from '@sshwire/wire/support';
import type { Connection } from './connection/connection.js';
import { keepAlive } from './connection/keep-alive.js';
import { type Tunnel, tunnelOf } from './connection/streams.js';
import type { Address, Listener } from './forwarding/addresses.js';
import { forwardAgent } from './forwarding/agent.js';
import { dial } from './forwarding/dial.js';
import { listen } from './forwarding/listen.js';
import type { CallOptions, ConnectionOptions } from './options.js';
import { processOf, type RemoteProcess, type SpawnOptions, startSession } from './sessions/remote-command.js';
import { type RunOptions, type RunResult, run } from './sessions/run.js';

/** A connection that is logged in. Calls may overlap. Each rejects with `unavailable` if the server refuses it, `aborted` or `closed`. */
export interface Client {
  readonly hostKey: KeyOrCertificate;
  /** Such as `SSH-2.0-OpenSSH_10.5`. */
  readonly serverVersion: string;
  readonly algorithms: Negotiated;
  /** Resolves when the connection has ended: with nothing after `close`, and otherwise with the error. It never rejects. */
  readonly closed: Promise<unknown>;
  /** Runs a command in the user's shell, and collects its output. Any end but status 0 is `command-failed`. */
  run(command: string, options?: RunOptions): Promise<RunResult>;
  /** Starts a command, whose input and output are streams. */
  spawn(command: string, options?: SpawnOptions): Promise<RemoteProcess>;
  /** Starts the user's shell, with a terminal unless `pty` is `false`. */
  shell(options?: SpawnOptions): Promise<RemoteProcess>;
  /** Starts a subsystem such as `sftp`. Its stderr is dropped. */
  subsystem(name: string, options?: CallOptions): Promise<Tunnel>;
  /** Connects from the server to an address. `openClient` over the result is a jump. */
  dial(address: Address, options?: CallOptions): Promise<Tunnel>;
  /** Has the server listen on an address. Port 0 lets it choose, and the host `''` means all its addresses. */
  listen(address: Address, options?: CallOptions): Promise<Listener>;
  /** Ends the connection, and with it every call and stream. */
  close(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}

export function clientOf(connection: Connection, { proof, algorithms }: Session, options: ConnectionOptions): Client {
  const { transport } = connection;
  const defaults = {
    env: options.env,
    prepare: options.forwardAgent && forwardAgent(connection, proof, options.forwardAgent),
  };
  if (options.keepAlive) keepAlive(connection, options.keepAlive.interval, options.keepAlive.count ?? 3);
  const ended = deferred<unknown>();
  let closing: Promise<void> | undefined;
  transport.scope.defer(() => ended.resolve(closing ? undefined : transport.scope.signal.reason));

  function close(): Promise<void> {
    closing ??= transport.close();
    return closing;
  }

  return {
    hostKey: proof.hostKey,
    serverVersion: printable(transport.serverVersion),
    algorithms,
    closed: ended.promise,
    run: (command, given = {}) => run(() => startSession(connection, ['exec', command], given, defaults), given),
    spawn: async (command, given = {}) =>
      processOf(await startSession(connection, ['exec', command], ofSpawn(given), defaults)),
    shell: async (given = {}) =>
      processOf(await startSession(connection, ['shell'], { ...given, pty: ofSpawn(given).pty ?? true }, defaults)),
    subsystem: async (name, given = {}) =>
      tunnelOf(
        (
          await startSession(
            connection,
            ['subsystem', name],
            { signal: signalOf(given) },
            { ...defaults, prepare: undefined },
          )
        ).channel,
      ),
    dial: async (address, given = {}) => dial(connection, address, signalOf(given)),
    listen: async (address, given = {}) => listen(connection, address, signalOf(given)),
    close,
    [Symbol.asyncDispose]: close,
  };
}

function ofSpawn(options: SpawnOptions): SpawnOptions {
  requireKnownMembers(options, ['pty', 'env', 'signal']);
  return options;
}

function signalOf(options: CallOptions): AbortSignal | undefined {
  requireKnownMembers(options, ['signal']);
  return options.signal;
}
