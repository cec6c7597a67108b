import { concatBytes, equalBytes, inThisRealm } from '@sshwire/wire/bytes';
import { chacha20, poly1305 } from '#backend';
import { LENGTH_FIELD, type PacketCipher } from './cipher.js';
import { readUint32, sequenceBytes } from './counter.js';

const TAG_LENGTH = 16;

/** OpenSSH's PROTOCOL.chacha20poly1305, which is not the construction of RFC 8439. */
export function chaChaPoly(key: Uint8Array): PacketCipher {
  const [bodyKey, lengthKey] = [key.subarray(0, 32), key.subarray(32)];
  const nonceOf = (sequence: number): Uint8Array => sequenceBytes(sequence, 8);
  const length = (packet: Uint8Array, sequence: number): Uint8Array =>
    chacha20(lengthKey, nonceOf(sequence), 0, packet.subarray(0, LENGTH_FIELD));
  const body = (packet: Uint8Array, sequence: number): Uint8Array =>
    chacha20(bodyKey, nonceOf(sequence), 1, packet.subarray(LENGTH_FIELD));
  const tagOf = (encrypted: Uint8Array, sequence: number): Uint8Array =>
    poly1305(encrypted, inThisRealm(chacha20(bodyKey, nonceOf(sequence), 0, new Uint8Array(32))));
  return {
    blockLength: 8,
    tagLength: TAG_LENGTH,
    isLengthApart: true,
    headLength: LENGTH_FIELD,
    seal(packet, sequence) {
      const encrypted = concatBytes(length(packet, sequence), body(packet, sequence));
      return [encrypted, tagOf(encrypted, sequence)];
    },
    lengthOf: (head, sequence) => readUint32(length(head, sequence)),
    open(sealed, sequence) {
      const encrypted = sealed.subarray(0, -TAG_LENGTH);
      return equalBytes(tagOf(encrypted, sequence), sealed.subarray(-TAG_LENGTH))
        ? body(encrypted, sequence)
        : undefined;
    },
  };
}
