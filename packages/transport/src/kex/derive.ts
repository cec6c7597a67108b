import { type HashName, hash } from '@sshwire/crypto';
import { binary, encode } from '@sshwire/wire';
import { concatBytes, encodeText } from '@sshwire/wire/bytes';
import type { Keys } from '../ciphers/table.js';
import type { Outcome } from './exchange.js';

/**
 * H, of RFC 4253 §8.
 *
 * @param greetings The client's and the server's version lines, and then their KEXINIT payloads.
 */
export function exchangeHashOf(
  name: HashName,
  greetings: readonly Uint8Array[],
  { hostKey, transcript, secret }: Outcome,
): Uint8Array {
  return hash(name, concatBytes(...[...greetings, hostKey].map((bytes) => encode(binary, bytes)), transcript, secret));
}

/** RFC 4253 §7.2. */
export function deriveKeys(
  name: HashName,
  secret: Uint8Array,
  exchangeHash: Uint8Array,
  sessionId: Uint8Array,
  isOutgoing: boolean,
): Keys {
  const keyFor =
    (outgoing: string, incoming: string) =>
    (length: number): Uint8Array => {
      const digestWith = (...parts: Uint8Array[]): Uint8Array =>
        hash(name, concatBytes(secret, exchangeHash, ...parts));
      let key = digestWith(encodeText(isOutgoing ? outgoing : incoming), sessionId);
      while (key.length < length) key = concatBytes(key, digestWith(key));
      return key.slice(0, length);
    };
  return { isOutgoing, iv: keyFor('A', 'B'), cipher: keyFor('C', 'D'), mac: keyFor('E', 'F') };
}
