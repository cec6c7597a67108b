import { type AgentClient, isSameIdentity } from '@sshwire/agent';
import { connect } from '@sshwire/agent/node';
import { type KeyOrCertificate, plainKeyOf } from '@sshwire/certs';
import type { Signer } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';

export async function withAgent<T>(socket: string | undefined, use: (agent: AgentClient) => Promise<T>): Promise<T> {
  const agent = await connect(socket);
  try {
    return await use(agent);
  } finally {
    agent.close();
  }
}

/** A signer for a key that the user's agent holds, plain or as this certificate. Otherwise, why there is none. */
export async function agentSigner(identity: KeyOrCertificate): Promise<Signer | string> {
  const publicKey = plainKeyOf(identity);
  try {
    const identities = await withAgent(undefined, (agent) => agent.list());
    const held = identities.find(({ key }) => isSameIdentity(key, publicKey) || isSameIdentity(key, identity));
    if (!held) return 'the agent does not hold its private key';
    return { publicKey, sign: (data, options) => withAgent(undefined, (agent) => agent.sign(held, data, options)) };
  } catch (error) {
    if (error instanceof SshwireError) return error.reason;
    throw error;
  }
}
