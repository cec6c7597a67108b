import { existsSync } from 'node:fs';
import { type PublicKey, parsePublicKey } from '@sshwire/keys';
import type { StoredPrivateKey } from '@sshwire/private-keys';
import { readWith } from '../io/read.js';

/** A key's public half without its passphrase: from the file, or where that hides it, from the .pub beside it. */
export async function visiblePublicKey(
  file: string,
  { description }: StoredPrivateKey,
): Promise<PublicKey | undefined> {
  if (description.publicKey || file === '-' || !existsSync(`${file}.pub`)) return description.publicKey;
  // The passphrase is still a way in.
  return readWith(`${file}.pub`, parsePublicKey).catch(() => undefined);
}
