import { gcm } from '#backend';
import { LENGTH_FIELD, type PacketCipher } from './cipher.js';
import { increment, readUint32 } from './counter.js';

const FIXED_IV_LENGTH = 4;

/** RFC 5647, as OpenSSH has it: the length is in the clear, and authenticated. */
export function aesGcm(key: Uint8Array, iv: Uint8Array): PacketCipher {
  const { encrypt, decrypt } = gcm(key);
  const counter = iv.subarray(FIXED_IV_LENGTH);
  function nextIv(): Uint8Array {
    const current = iv.slice();
    increment(counter, 1);
    return current;
  }
  return {
    blockLength: 16,
    tagLength: 16,
    isLengthApart: true,
    headLength: LENGTH_FIELD,
    seal(packet) {
      const length = packet.subarray(0, LENGTH_FIELD);
      const body = encrypt(nextIv(), length, packet.subarray(LENGTH_FIELD));
      return Array.isArray(body) ? [length, ...body] : body.then((parts) => [length, ...parts]);
    },
    lengthOf: readUint32,
    open: (sealed) => decrypt(nextIv(), sealed.subarray(0, LENGTH_FIELD), sealed.subarray(LENGTH_FIELD)),
  };
}
