import { fingerprint, keyLabel } from '@sshwire/keys';
import type { VerifiedMessage } from '@sshwire/sshsig';
import { printable } from '@sshwire/wire/support';

/** ssh-keygen's sentence, which git parses. */
export function goodSignatureLine({ namespace, signer, publicKey }: VerifiedMessage, principal?: string): string {
  return printable(
    `Good "${namespace}" signature ${principal === undefined ? '' : `for ${principal} `}with ${keyLabel(signer)} key ${fingerprint(publicKey)}`,
  );
}
