import { existsSync } from 'node:fs';
import { type Certificate, isCertificate, parseKeyOrCertificate, plainKeyOf } from '@sshwire/certs';
import { isSameKey, type Signer } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import { readWith } from '../io/read.js';
import { holdsPrivateKey, openKey, openKeyFile, storedKeyIn, type UnlockFlags } from './unlock.js';

export interface LoadedSigner {
  readonly signer: Signer;
  /** If the file that was named is a certificate. */
  readonly certificate?: Certificate | undefined;
}

/** The file is a private key, or a public key or certificate that says which private key to use. */
export function loadSigner(file: string, flags: UnlockFlags): Promise<LoadedSigner> {
  return readWith(file, async (bytes) => {
    if (holdsPrivateKey(bytes)) return { signer: (await openKey(file, storedKeyIn(bytes), flags)).key };
    const identity = parseKeyOrCertificate(bytes);
    const sibling = file.replace(/(?:-cert)?\.pub$/, '');
    if (sibling === file || !existsSync(sibling)) {
      throw new SshwireError('wrong-kind', 'this is a public key, and its private key is not beside it');
    }
    const { key } = await openKeyFile(sibling, flags);
    if (!isSameKey(key.publicKey, plainKeyOf(identity)))
      throw new SshwireError('malformed', `${sibling} is not its private key`);
    return { signer: key, certificate: isCertificate(identity) ? identity : undefined };
  });
}
