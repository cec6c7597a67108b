import type { ListedKey } from '@sshwire/inspect';
import { type FingerprintHash, fingerprint, keyBits } from '@sshwire/keys';
import { printable } from '@sshwire/wire/support';

/** A key as `ssh-keygen -l` and `ssh-add -l` list it. */
export function fingerprintLine({ key, label, comment = 'no comment' }: ListedKey, hash?: FingerprintHash): string {
  return `${keyBits(key) ?? 0} ${fingerprint(key, hash)} ${printable(comment)} (${label})`;
}
