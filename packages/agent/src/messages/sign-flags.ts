import { plainKeyOf } from '@sshwire/certs';
import { SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';
import { type AgentKey, isReadable } from './identity.js';

/** With both flags set, OpenSSH takes the first. */
const RSA_FLAGS = new Map([
  ['rsa-sha2-256', 2],
  ['rsa-sha2-512', 4],
  ['ssh-rsa', 0],
]);

export function isRsa(key: AgentKey): boolean {
  return isReadable(key) && plainKeyOf(key)?.type === 'ssh-rsa';
}

export function rsaFlagsFor(algorithm: string): number {
  const flags = RSA_FLAGS.get(algorithm);
  if (flags === undefined) throw new SshwireError('unsupported', `an RSA key cannot sign with ${quoteName(algorithm)}`);
  return flags;
}

export function rsaAlgorithmFor(flags: number): string {
  return [...RSA_FLAGS].find(([, flag]) => flags & flag)?.[0] ?? 'ssh-rsa';
}
