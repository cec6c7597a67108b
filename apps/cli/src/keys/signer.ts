import { existsSync } from 'node:fs';
import {
  type Certificate,
  isCertificate,
  type KeyOrCertificate,
  parseKeyOrCertificate,
  plainKeyOf,
} from '@sshwire/certs';
import { fingerprint, isSameKey, type Signer } from '@sshwire/keys';
import type { StoredPrivateKey } from '@sshwire/private-keys';
import { SshwireError } from '@sshwire/wire';
import { note } from '../io/output.js';
import { readWith } from '../io/read.js';
import { agentSigner } from './agent.js';
import { visiblePublicKey } from './beside.js';
import { holds } from './holds.js';
import { openKey, openKeyFile, storedKeyIn, type UnlockFlags } from './unlock.js';

export interface SignerFlags extends UnlockFlags {
  /** Never look for a private key beside the public one. */
  readonly agentOnly?: boolean | undefined;
}

export interface LoadedSigner {
  readonly signer: Signer;
  /** If the file that was named is a certificate. */
  readonly certificate?: Certificate | undefined;
}

/** The file is a private key, or a public key or certificate that says which private key to use. */
export function loadSigner(file: string, flags: SignerFlags): Promise<LoadedSigner> {
  return readWith(file, async (bytes) => {
    if (holds(bytes, 'private-key')) return { signer: await signerOfPrivateKey(file, storedKeyIn(bytes), flags) };
    const identity = parseKeyOrCertificate(bytes);
    return {
      signer: await signerOfPublicKey(file, identity, flags),
      certificate: isCertificate(identity) ? identity : undefined,
    };
  });
}

/** As with ssh-keygen, an agent that holds the key spares the prompt. It is also the only way to a security key. */
async function signerOfPrivateKey(file: string, stored: StoredPrivateKey, flags: SignerFlags): Promise<Signer> {
  const { encrypted } = stored.description;
  const publicKey = await visiblePublicKey(file, stored);
  const needsHelp = publicKey && ('application' in publicKey || (encrypted && flags.passphraseFile === undefined));
  const fromAgent = needsHelp ? await agentSigner(publicKey) : undefined;
  if (typeof fromAgent === 'object' && !stored.description.publicKey && !flags.alwaysAsk)
    note(`Using the agent's key ${fingerprint(fromAgent.publicKey)}, which ${file}.pub names`);
  return typeof fromAgent === 'object' ? fromAgent : (await openKey(file, stored, flags)).key;
}

async function signerOfPublicKey(file: string, identity: KeyOrCertificate, flags: SignerFlags): Promise<Signer> {
  const fromAgent = await agentSigner(identity);
  if (typeof fromAgent === 'object') return fromAgent;
  const sibling = file.replace(/(?:-cert)?\.pub$/, '');
  if (flags.agentOnly || sibling === file || !existsSync(sibling))
    throw new SshwireError('wrong-kind', `this is a public key, and ${fromAgent}`);
  const { key } = await openKeyFile(sibling, flags);
  if (isSameKey(key.publicKey, plainKeyOf(identity))) return key;
  throw new SshwireError('malformed', `${sibling} is not its private key`);
}
