// A block cipher with an HMAC, in either order.
import { type HashName, hmac } from '@sshwire/crypto';
import { concatBytes, equalBytes } from '@sshwire/wire/bytes';
import type { BlockStream } from '../backend/types.js';
import { LENGTH_FIELD, type PacketCipher } from './cipher.js';
import { readUint32, sequenceBytes } from './counter.js';

export interface Mac {
  readonly hash: HashName;
  /** Of the key, and of the tag. */
  readonly length: number;
  readonly isEncryptThenMac: boolean;
}

const BLOCK_LENGTH = 16;

export function withMac(
  crypt: BlockStream,
  { hash, length: tagLength, isEncryptThenMac }: Mac,
  key: Uint8Array,
): PacketCipher {
  const tagOf = (sequence: number, ...parts: Uint8Array[]): Uint8Array =>
    hmac(hash, key, concatBytes(sequenceBytes(sequence, 4), ...parts));
  const isAuthentic = (sealed: Uint8Array, sequence: number, packet: Uint8Array): boolean =>
    equalBytes(tagOf(sequence, packet), sealed.subarray(-tagLength));
  const shape = { blockLength: BLOCK_LENGTH, tagLength, isLengthApart: isEncryptThenMac };
  if (isEncryptThenMac) {
    return {
      ...shape,
      headLength: LENGTH_FIELD,
      seal(packet, sequence) {
        const parts = [packet.subarray(0, LENGTH_FIELD), crypt(packet.subarray(LENGTH_FIELD))];
        return [...parts, tagOf(sequence, ...parts)];
      },
      lengthOf: readUint32,
      open: (sealed, sequence) =>
        isAuthentic(sealed, sequence, sealed.subarray(0, -tagLength))
          ? crypt(sealed.subarray(LENGTH_FIELD, -tagLength))
          : undefined,
    };
  }
  let firstBlock: Uint8Array = new Uint8Array();
  return {
    ...shape,
    headLength: BLOCK_LENGTH,
    seal: (packet, sequence) => [crypt(packet), tagOf(sequence, packet)],
    lengthOf(head) {
      firstBlock = crypt(head.subarray(0, BLOCK_LENGTH));
      return readUint32(firstBlock);
    },
    open(sealed, sequence) {
      const packet = concatBytes(firstBlock, crypt(sealed.subarray(BLOCK_LENGTH, -tagLength)));
      return isAuthentic(sealed, sequence, packet) ? packet.subarray(LENGTH_FIELD) : undefined;
    },
  };
}
