import { fingerprint, keyLabel } from '@sshwire/keys';
import type { VerifiedMessage } from '@sshwire/sshsig';
import { printable, SshwireError } from '@sshwire/wire';
import { readRevocations } from '../keys/key-lists.js';

/** ssh-keygen's sentence, which git parses. */
export function goodSignatureLine({ namespace, signer, publicKey }: VerifiedMessage, principal?: string): string {
  return printable(
    `Good "${namespace}" signature ${principal === undefined ? '' : `for ${principal} `}with ${keyLabel(signer)} key ${fingerprint(publicKey)}`,
  );
}

export async function requireNotRevoked(
  { signer, publicKey }: VerifiedMessage,
  file: string | undefined,
): Promise<void> {
  if ((await readRevocations(file))(signer))
    throw new SshwireError('revoked', `the key ${fingerprint(publicKey)} is revoked in ${file}`);
}
