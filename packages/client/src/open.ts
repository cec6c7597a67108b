import { fingerprint } from '@sshwire/keys';
import { type HostProof, Transport } from '@sshwire/transport/internal';
import { SshwireError } from '@sshwire/wire';
import { type ByteStream, channelOf, onAbort } from '@sshwire/wire/stream';
import { attempt } from '@sshwire/wire/support';
import { type Client, clientOf } from './client.js';
import { Connection } from './connection/connection.js';
import { startConversation } from './login/conversation.js';
import { logIn } from './login/log-in.js';
import { identitiesOf, type LoginPlan } from './login/plan.js';
import { type ClientOptions, type ConnectionOptions, requireClientOptions } from './options.js';

const USUAL_TRIES = 3;
const NOT_GIVEN = 'none was given';

/**
 * Logs in over a stream that is connected to an SSH server, such as a socket. The client owns the stream from then on, and closes it
 * on any failure.
 *
 * It rejects with `untrusted` if `verifyHost` does not say `true`, `login-refused` with what was tried, `unsupported` if no
 * algorithm is shared, `timeout`, `closed` or `aborted`, and with `malformed`, `bad-signature` or `limit-exceeded` for a server that
 * breaks the protocol. What a callback throws passes through.
 */
export async function openClient(stream: ByteStream, options: ClientOptions): Promise<Client> {
  let transport: Transport;
  try {
    requireClientOptions(options);
    transport = new Transport(stream, options);
  } catch (error) {
    attempt(() => channelOf(stream).close());
    throw error;
  }
  const { user, signers = [], password, keyboardInteractive = NOT_GIVEN } = options;
  return startClient(transport, options, () => ({
    scope: transport.scope,
    user,
    host: 'the server',
    keyAlgorithms: transport.algorithms.userKey,
    tries: USUAL_TRIES,
    identities: () => identitiesOf(signers),
    password:
      password === undefined ? NOT_GIVEN : (count) => (typeof password === 'string' ? [password][count] : password()),
    keyboardInteractive,
  }));
}

/** `openClient` for a caller that makes its own plan, once the host is trusted. It fails as that does. */
export async function startClient(
  transport: Transport,
  options: ConnectionOptions,
  planFor: (proof: HostProof) => LoginPlan,
): Promise<Client> {
  const { scope } = transport;
  const { user, verifyHost, onBanner, signal } = options;
  const forget = onAbort(signal, (error) => scope.fail(error));
  try {
    const session = await transport.open();
    const { hostKey } = session.proof;
    if ((await scope.ask(() => verifyHost(hostKey))) !== true)
      throw new SshwireError('untrusted', `verifyHost did not return true for the key ${fingerprint(hostKey)}`);
    const connection = new Connection(transport);
    const onSuccess = (): void => connection.start();
    await logIn(await startConversation(transport, session, user, { onBanner, onSuccess }), planFor(session.proof));
    scope.signal.throwIfAborted();
    return clientOf(connection, session, options);
  } catch (error) {
    scope.fail(error);
    throw error;
  } finally {
    forget();
  }
}
