import { existsSync } from 'node:fs';
import type { AgentClient } from '@sshwire/agent';
import { connect } from '@sshwire/agent/node';
import type { HostSettings } from '@sshwire/config';
import type { HostProof } from '@sshwire/transport/internal';
import { SshwireError } from '@sshwire/wire';
import type { Hop } from '../hop.js';

const WINDOWS_AGENT = '\\\\.\\pipe\\openssh-ssh-agent';

export function agentPathOf({ agentSocket, identityAgent }: HostSettings): string | undefined {
  return agentSocket ?? (process.platform === 'win32' && identityAgent === undefined ? WINDOWS_AGENT : undefined);
}

/** The agent, told which host it signs for, as keys with destination constraints need. */
export async function openAgent(path: string, proof: HostProof, { scope }: Hop): Promise<AgentClient> {
  const { signal } = scope;
  const agent = await connect(path, { signal });
  scope.defer(() => agent.close());
  try {
    await agent.bindSession({ ...proof, isForwarding: false }, { signal });
    return agent;
  } catch (error) {
    if (error instanceof SshwireError && error.code === 'agent-refused') return agent;
    agent.close();
    // Some agents hang up on a request that they do not know.
    const unbound = await connect(path, { signal });
    scope.defer(() => unbound.close());
    return unbound;
  }
}

/** The agent that commands on the host may use. Nothing unless ForwardAgent is on. Never fails. */
export function forwardedAgentPath(settings: HostSettings): string | undefined {
  const own = agentPathOf(settings);
  const { isOn, socket: named = '$SSH_AUTH_SOCK' } = settings.forwardAgent;
  // ssh forwards nothing unless it can reach its own agent, which it has put into SSH_AUTH_SOCK by then.
  if (!isOn || !own) return undefined;
  if (named === '$SSH_AUTH_SOCK') return own;
  const isReachable = process.platform === 'win32' || existsSync(own);
  return (isReachable && (named.startsWith('$') ? process.env[named.slice(1)] : named)) || undefined;
}
