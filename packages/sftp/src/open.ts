import { SshwireError } from '@sshwire/wire';
import { type ByteStream, channelOf, Scope, type WaitOptions } from '@sshwire/wire/stream';
import { requireKnownMembers, throwIfAborted } from '@sshwire/wire/support';
import { ignoreRefusal } from './protocol/failures.js';
import { limitsWithin } from './protocol/limits.js';
import * as requests from './protocol/requests.js';
import { Session } from './protocol/session.js';
import { type Sftp, sftpOf } from './sftp.js';

/** An SSH connection that can start a subsystem, such as the `Client` of `@sshwire/client`. */
export interface SubsystemClient {
  subsystem(name: string, options: { readonly signal?: AbortSignal | undefined }): Promise<ByteStream>;
}

export interface SftpOptions {
  /** Cancels the opening. It has no effect on the session afterwards. */
  readonly signal?: AbortSignal | undefined;
  /** Milliseconds for the SFTP server to answer at first. The default is 30,000. */
  readonly timeout?: number | undefined;
}

/**
 * Starts an SFTP session on an SSH client, or on a stream that leads to an SFTP server. Text from a shell's start-up file is
 * `wrong-kind`, and a version other than 3 is `unsupported`. If it fails, the stream is closed.
 */
export async function openSftp(source: SubsystemClient | ByteStream, options: SftpOptions = {}): Promise<Sftp> {
  requireKnownMembers(options, ['signal', 'timeout']);
  const { signal, timeout = 30_000 } = options;
  if (!(timeout > 0)) throw new SshwireError('invalid-argument', 'timeout must be a number of milliseconds');
  const patience = { signal, timeout, what: 'the SFTP server did not answer' };
  const session = new Session(channelOf(isClient(source) ? await startSubsystem(source, patience) : source));
  try {
    await new Scope().wait(greet(session), patience);
    return sftpOf(session);
  } catch (error) {
    session.end(error);
    throw error;
  }
}

function isClient(source: SubsystemClient | ByteStream): source is SubsystemClient {
  return typeof Object(source).subsystem === 'function';
}

async function startSubsystem(client: SubsystemClient, patience: WaitOptions): Promise<ByteStream> {
  throwIfAborted(patience.signal);
  // Not the caller's signal: the client would close the channel whenever that fires, even much later.
  const starting = new AbortController();
  try {
    return await new Scope().wait(client.subsystem('sftp', { signal: starting.signal }), patience);
  } catch (error) {
    starting.abort(error);
    throw error;
  }
}

async function greet(session: Session): Promise<void> {
  await session.start();
  const offered = await session.request(requests.limits, {}, 'its limits').catch(ignoreRefusal);
  if (offered) session.limits = limitsWithin(offered);
}
