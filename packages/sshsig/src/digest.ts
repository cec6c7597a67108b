import { createHasher, hash as hashOf } from '@sshwire/crypto';
import { SshwireError } from '@sshwire/wire';
import { encodeText, isBytes } from '@sshwire/wire/bytes';
import { quoteName } from '@sshwire/wire/support';

export type MessageHash = 'sha512' | 'sha256';

/** A message that has been hashed already. */
export interface MessageDigest {
  readonly hash: MessageHash;
  readonly digest: Uint8Array;
}

/** Exact bytes, text as UTF-8, or what `digestMessage` made of either. */
export type Message = Uint8Array | string | MessageDigest;

const DIGEST_LENGTHS = { sha512: 64, sha256: 32 };

/**
 * Hashes a message of any size, such as a Node or web stream of bytes. To verify, use the signature's own `hash`. Another
 * hash is `unsupported`, and a chunk that is not bytes is `invalid-argument`. The stream's own errors pass through.
 */
export async function digestMessage(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array> | Uint8Array,
  hash: MessageHash = 'sha512',
): Promise<MessageDigest> {
  const hasher = createHasher(requireHash(hash));
  if (typeof chunks !== 'object' || chunks === null || !(Symbol.asyncIterator in chunks || Symbol.iterator in chunks)) {
    throw new SshwireError('invalid-argument', 'expected an iterable or a stream of Uint8Array chunks');
  }
  for await (const chunk of isBytes(chunks) ? [chunks] : chunks) {
    if (!isBytes(chunk))
      throw new SshwireError('invalid-argument', 'each chunk must be a Uint8Array; do not decode the stream');
    hasher.update(chunk);
  }
  return { hash, digest: hasher.digest() };
}

export function isDigest(message: Message): message is MessageDigest {
  return typeof message === 'object' && message !== null && 'digest' in message;
}

export function digestOf(message: Message, hash: MessageHash): Uint8Array {
  if (typeof message === 'string') return hashOf(hash, encodeText(message));
  if (isBytes(message)) return hashOf(hash, message);
  if (isDigest(message) && message.hash === hash && message.digest?.length === DIGEST_LENGTHS[hash])
    return message.digest;
  throw new SshwireError(
    'invalid-argument',
    `the message must be bytes, text or an awaited digestMessage(chunks, '${hash}')`,
  );
}

export function requireHash(name: string): MessageHash {
  if (name === 'sha512' || name === 'sha256') return name;
  throw new SshwireError('unsupported', `a signature's hash is sha512 or sha256, not ${quoteName(name)}`);
}
