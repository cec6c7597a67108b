import { keyOrCertificateCodec } from '@sshwire/certs';
import { signatureCodec } from '@sshwire/keys';
import type { HostProof } from '@sshwire/transport/internal';
import { binary, boolean, encode, prefixed, Reader, SshwireError, sshText, struct } from '@sshwire/wire';
import { concatBytes } from '@sshwire/wire/bytes';
import { type ByteStream, channelOf, type Channel as Link } from '@sshwire/wire/stream';
import { numbered } from '@sshwire/wire/support';
import type { Channel } from '../connection/channel.js';
import type { Connection, Offer } from '../connection/connection.js';

const MAX_CONNECTIONS = 64;
const MAX_REPLY_LENGTH = 262_144;
const EXTENSION = 27;

/** A whole frame of the agent's protocol, whose package is above this one. */
const bindingCodec = prefixed(
  numbered(
    EXTENSION,
    struct({
      name: sshText,
      hostKey: prefixed(keyOrCertificateCodec),
      sessionId: binary,
      signature: prefixed(signatureCodec),
      isForwarding: boolean,
    }),
  ),
);

/** Returns what asks for the agent in a session. Until it has been called, the server's requests for the agent are refused. */
export function forwardAgent(
  connection: Connection,
  proof: HostProof,
  openAgent: () => ByteStream | Promise<ByteStream>,
): (session: Channel) => void {
  const { scope } = connection.transport;
  const links = new Set<Link>();
  let count = 0;
  scope.defer(() => {
    for (const link of links) link.close();
  });

  async function serve(offer: Offer): Promise<void> {
    let link: Link | undefined;
    let channel: Channel | undefined;
    try {
      link = channelOf(await openAgent());
      links.add(link);
      scope.signal.throwIfAborted();
      const chunks = link.chunks[Symbol.asyncIterator]();
      await bindAgent(link.write, async () => (await chunks.next()).value, proof);
      channel = offer.accept();
      await relay(channel, link, chunks);
    } catch {
      // The program on the server sees no agent, as with ssh.
    } finally {
      if (channel) channel.close();
      else offer.refuse();
      link?.close();
      if (link) links.delete(link);
      // A server that never answers our CLOSE must not get further channels.
      await channel?.closed.catch(() => {});
      count--;
    }
  }

  function take(offer: Offer): boolean {
    if (!['auth-agent@openssh.com', 'agent-connect'].includes(offer.type) || count >= MAX_CONNECTIONS) return false;
    count++;
    void serve(offer);
    return true;
  }

  return (session) => {
    connection.takers.add(take);
    session.tell('auth-agent-req@openssh.com');
  };
}

/**
 * Tells an agent which host it is forwarded to, so that the host cannot use it as if it were this machine. The agent may refuse:
 * it then has no rules that depend on the host. It rejects with `closed` if the agent hangs up.
 */
export async function bindAgent(
  write: (bytes: Uint8Array) => unknown,
  read: () => Promise<Uint8Array | undefined>,
  proof: HostProof,
): Promise<void> {
  await write(encode(bindingCodec, { name: 'session-bind@openssh.com', ...proof, isForwarding: true }));
  let reply: Uint8Array = new Uint8Array();
  while (reply.length < 4 || reply.length < 4 + new Reader(reply).readUint32()) {
    const chunk = await read();
    if (!chunk || reply.length > MAX_REPLY_LENGTH) throw new SshwireError('closed', 'the agent hung up');
    reply = concatBytes(reply, chunk);
  }
}

/** Until either side has gone. An agent has no use for half a connection. */
function relay(channel: Channel, link: Link, chunks: AsyncIterator<Uint8Array>): Promise<void> {
  channel.errors.discard();
  async function toAgent(): Promise<void> {
    for (let chunk = await channel.output.take(); chunk; chunk = await channel.output.take()) await link.write(chunk);
  }
  async function toServer(): Promise<void> {
    for (let next = await chunks.next(); !next.done; next = await chunks.next()) await channel.write(next.value);
  }
  return Promise.race([toAgent(), toServer()]);
}
