import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { addIdentity, type Destination, type Hop, parseDestination } from '@sshwire/agent';
import { parseCertificate, plainKeyOf } from '@sshwire/certs';
import { isSameKey } from '@sshwire/keys';
import type { PrivateKey } from '@sshwire/private-keys';
import { findKnownHosts, type KnownHosts, parseKnownHosts } from '@sshwire/trust';
import { displayName, inFile, report } from '../../io/failure.js';
import { note } from '../../io/output.js';
import { readListWith, readWith } from '../../io/read.js';
import { openKeyFile } from '../../keys/unlock.js';
import { forEachFile, type Options } from './keys.js';

interface AddOptions extends Options {
  readonly lifetime?: number;
  readonly confirm?: boolean;
  readonly destination?: readonly string[];
  readonly knownHosts?: readonly string[];
  readonly provider?: string;
  readonly keepExpired?: boolean;
}

/** As with ssh-add, a certificate beside the key is added too. */
export async function add(files: readonly string[], options: AddOptions): Promise<void> {
  const { lifetime, confirm, keepExpired, provider = process.env.SSH_SK_PROVIDER || undefined } = options;
  const constraints = { lifetime, confirm, keepExpired, provider, destinations: await destinationsOf(options) };
  await forEachFile(files, options, async (agent, file) => {
    const { key } = await openKeyFile(file, options);
    const comment = key.comment || displayName(file);
    for (const { what, error } of await addIdentity(agent, await withCertificate(key, file), {
      comment,
      ...constraints,
    })) {
      const subject = `${what === 'key' ? '' : 'the certificate of '}${displayName(file)}`;
      if (!error) note(`Added ${subject}`);
      else if (error.code === 'expired') note(`Skipped ${subject}: ${error.message}`);
      else report(inFile(what === 'key' ? file : subject, error));
    }
  });
}

/** A certificate that cannot be used is reported, and does not stop its key. */
async function withCertificate(key: PrivateKey, file: string): Promise<PrivateKey> {
  const beside = `${file}-cert.pub`;
  if (!existsSync(beside)) return key;
  return (await readWith(beside, (bytes) => key.with({ certificate: parseCertificate(bytes) })).catch(report)) ?? key;
}

async function destinationsOf({ destination, knownHosts }: AddOptions): Promise<Destination[] | undefined> {
  if (!destination) return undefined;
  const usual = [join(homedir(), '.ssh/known_hosts'), '/etc/ssh/ssh_known_hosts'].flatMap((file) => [file, `${file}2`]);
  const files = await Promise.all(
    (knownHosts ?? usual.filter(existsSync)).map((file) => readListWith(file, parseKnownHosts)),
  );
  return destination.map((text) => parseDestination(text, (host) => keysOf(host, files)));
}

function keysOf(host: string, files: readonly KnownHosts[]): Hop['keys'] {
  const entries = files.flatMap((file) => findKnownHosts(file, { host }));
  const revoked = entries.filter(({ marker }) => marker === 'revoked');
  return entries
    .filter(({ key }) => !revoked.some((entry) => isSameKey(plainKeyOf(entry.key), plainKeyOf(key))))
    .map(({ key, marker }) => ({ key, isAuthority: marker === 'cert-authority' }));
}
