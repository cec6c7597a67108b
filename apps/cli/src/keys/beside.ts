import { existsSync } from 'node:fs';
import { type PublicKey, parsePublicKey } from '@sshwire/keys';
import type { StoredPrivateKey } from '@sshwire/private-keys';
import { readWith } from '../io/read.js';

/** A key's public half without its passphrase: from the file, or where that hides it, from the .pub beside it. */
export async function visiblePublicKey(
  file: string,
  { description }: StoredPrivateKey,
): Promise<PublicKey | undefined> {
  return description.publicKey ?? publicKeyBeside(file);
}

/** The key in FILE.pub, if that can be read. It is only a convenience, so a fault there is no failure. */
export async function publicKeyBeside(file: string): Promise<PublicKey | undefined> {
  if (file === '-' || !existsSync(`${file}.pub`)) return undefined;
  return readWith(`${file}.pub`, parsePublicKey).catch(() => undefined);
}
