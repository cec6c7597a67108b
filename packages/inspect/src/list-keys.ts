import { certificateIn } from '@sshwire/certs';
import { keyLabel, type PublicKey, publicKeyIn } from '@sshwire/keys';
import { privateKeyIn, type StoredPrivateKey } from '@sshwire/private-keys';
import { type Envelope, type Found, splitField, type TextInput, wrongKind } from '@sshwire/text';
import type { SshwireError } from '@sshwire/wire';
import { readEach } from './envelopes.js';

/** A key as `ssh-keygen -l` lists it. */
export interface ListedKey {
  /** For a certificate, the key that it certifies. */
  readonly key: PublicKey;
  readonly label: string;
  /** The comment, or else the options or host names before the key. */
  readonly comment: string | undefined;
  /** It is the visible half of an encrypted private key, whose file may hide the comment. */
  readonly isEncrypted?: true;
}

/**
 * The keys that `ssh-keygen -l` would list, one at a time: given a file in chunks, it holds only a few. A key that cannot
 * be read is yielded as its error, and one whose public half is encrypted is yielded to be unlocked. It throws if there is
 * no key at all, or past a limit.
 */
export function listKeys(
  input: TextInput | Iterable<Uint8Array>,
): Generator<ListedKey | StoredPrivateKey | SshwireError> {
  return readEach(input, listed);
}

function listed(envelope: Envelope, found: Found): ListedKey | StoredPrivateKey | undefined {
  const { holds } = found;
  const prefix = found.isPrefixAbove ? undefined : found.prefix;
  // ssh-keygen looks past one field only, so it passes over lines with a marker such as @revoked.
  if (prefix !== undefined && splitField(prefix)[1] !== '') return undefined;
  const shown = (comment: string | undefined): string | undefined =>
    comment && !comment.startsWith('#') ? comment : prefix;
  if (holds === 'certificate') {
    const certificate = certificateIn(envelope);
    return { key: certificate.publicKey, label: keyLabel(certificate), comment: shown(certificate.comment) };
  }
  if (holds === 'private-key') {
    const stored = privateKeyIn(envelope);
    const { publicKey, comment, encrypted } = stored.description;
    return publicKey
      ? { key: publicKey, label: keyLabel(publicKey), comment, ...(encrypted && { isEncrypted: true }) }
      : stored;
  }
  if (holds !== 'public-key') throw wrongKind(holds, 'public-key');
  const { key } = publicKeyIn(envelope);
  return { key, label: keyLabel(key), comment: shown(key.comment) };
}
