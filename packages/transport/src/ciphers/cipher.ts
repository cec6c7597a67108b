import type { Awaitable } from '../backend/types.js';
import { readUint32 } from './counter.js';

export const LENGTH_FIELD = 4;

/** How the packets of one direction are protected. */
export interface PacketCipher {
  readonly blockLength: number;
  readonly tagLength: number;
  /** The length field does not count towards whole blocks. */
  readonly isLengthApart: boolean;
  /** How many bytes `lengthOf` needs. */
  readonly headLength: number;
  /** Takes a packet with its length field and its padding. */
  seal(packet: Uint8Array, sequence: number): Awaitable<Uint8Array[]>;
  /** Called once for each packet, before `open`. */
  lengthOf(head: Uint8Array, sequence: number): number;
  /** What follows the length field, in memory of its own; nothing if the tag is wrong. */
  open(sealed: Uint8Array, sequence: number): Awaitable<Uint8Array | undefined>;
}

/** Before the first NEWKEYS. */
export const IN_THE_CLEAR: PacketCipher = {
  blockLength: 8,
  tagLength: 0,
  isLengthApart: false,
  headLength: LENGTH_FIELD,
  seal: (packet) => [packet],
  lengthOf: readUint32,
  open: (packet) => packet.slice(LENGTH_FIELD),
};
