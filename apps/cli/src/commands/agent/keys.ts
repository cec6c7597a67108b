import { type AgentClient, type Identity, isReadable } from '@sshwire/agent';
import {
  formatCertificate,
  isCertificate,
  type KeyOrCertificate,
  parseKeyOrCertificate,
  plainKeyOf,
} from '@sshwire/certs';
import { fingerprint, formatPublicKey, isSameKey, keyLabel } from '@sshwire/keys';
import { printable } from '@sshwire/wire/support';
import type { Command } from 'commander';
import { about, displayName, Refusal, report } from '../../io/failure.js';
import { jsonLine, note, print } from '../../io/output.js';
import { readWith } from '../../io/read.js';
import { withAgent } from '../../keys/agent.js';
import { visiblePublicKey } from '../../keys/beside.js';
import { holds } from '../../keys/holds.js';
import { openKey, storedKeyIn, type UnlockFlags } from '../../keys/unlock.js';
import { fingerprintLine } from '../../views/key-line.js';

export interface Options extends UnlockFlags {
  readonly socket?: string;
  readonly public?: boolean;
  readonly json?: boolean;
  readonly all?: boolean;
}

export async function list(options: Options): Promise<void> {
  const identities = await withAgent(options.socket, (agent) => agent.list());
  if (identities.length === 0) throw new Refusal('The agent has no keys, or is locked.');
  await print(...identities.map((identity) => describe(identity, options)));
}

function describe({ key, comment }: Identity, options: Options): string {
  if (!isReadable(key))
    return options.json
      ? jsonLine({ type: key.type, fingerprint: null, comment })
      : printable(`# unreadable key: ${comment}`);
  const plain = plainKeyOf(key);
  if (options.json) return jsonLine({ type: key.type, fingerprint: fingerprint(plain), comment });
  if (options.public)
    return printable(`${isCertificate(key) ? formatCertificate(key) : formatPublicKey(key)} ${comment}`.trimEnd());
  return fingerprintLine({ key: plain, label: keyLabel(key), comment });
}

/** A key takes its certificates with it, as each of those holds the same secret. */
export function remove(files: readonly string[], options: Options, command: Command): Promise<void> {
  if (files.length > 0 === Boolean(options.all)) command.error('error: name the keys to remove, or give --all');
  if (options.all) return withAgent(options.socket, (agent) => agent.removeAll()).then(() => note('Removed all keys'));
  return forEachFile(files, options, async (agent, file) => {
    const named = await readWith(file, (bytes) => identityIn(file, bytes, options));
    const held = isCertificate(named)
      ? [named]
      : (await agent.list()).filter(({ key }) => isReadable(key) && isSameKey(plainKeyOf(key), named));
    if (held.length === 0) throw new Refusal(`${displayName(file)}: the agent does not hold this key, or is locked`);
    for (const identity of held) await agent.remove(identity);
    note(`Removed ${displayName(file)}`);
  });
}

async function identityIn(file: string, bytes: Uint8Array, options: Options): Promise<KeyOrCertificate> {
  if (!holds(bytes, 'private-key')) return parseKeyOrCertificate(bytes);
  const stored = storedKeyIn(bytes);
  return (await visiblePublicKey(file, stored)) ?? (await openKey(file, stored, options)).key.publicKey;
}

export function forEachFile(
  files: readonly string[],
  { socket }: Options,
  action: (agent: AgentClient, file: string) => Promise<void>,
): Promise<void> {
  return withAgent(socket, async (agent) => {
    for (const file of files) await about(file, () => action(agent, file)).catch(report);
  });
}
