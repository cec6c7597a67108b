import { SshwireError } from '@sshwire/wire';
import { IN_THE_CLEAR, LENGTH_FIELD, type PacketCipher } from '../ciphers/cipher.js';

const MIN_LENGTH = 5;
const MAX_LENGTH = 262_144;
const MIN_PADDING = 4;

/** Cuts a stream into packets (RFC 4253 §6). A packet that a chunk holds whole is decrypted from there, without a copy. */
export class PacketReader {
  /** The number of the next packet. */
  sequence = 0;
  cipher: PacketCipher = IN_THE_CLEAR;
  readonly #onPayload: (payload: Uint8Array, sequence: number) => void;
  #held = new Uint8Array();
  #heldLength = 0;
  /** All the bytes of the packet that is being read, once its head has been. */
  #total: number | undefined;

  /** `onPayload` may change the cipher, which then applies from the next packet. */
  constructor(onPayload: (payload: Uint8Array, sequence: number) => void) {
    this.#onPayload = onPayload;
  }

  /** It returns a promise if the cipher is asynchronous. The next chunk must then wait for that. */
  read(chunk: Uint8Array): Promise<void> | undefined {
    for (let rest = chunk; rest.length > 0; ) {
      const needed = this.#total ?? this.cipher.headLength;
      const isInPlace = this.#heldLength === 0 && rest.length >= needed;
      if (!isInPlace) rest = this.#hold(rest, needed);
      if (!isInPlace && this.#heldLength < needed) break;
      const bytes = (isInPlace ? rest : this.#held).subarray(0, needed);
      if (this.#total === undefined) {
        this.#total = this.#totalOf(bytes);
        continue;
      }
      if (isInPlace) rest = rest.subarray(needed);
      [this.#total, this.#heldLength] = [undefined, 0];
      const body = this.cipher.open(bytes, this.sequence);
      if (body && 'then' in body) {
        return body.then((opened) => {
          this.#deliver(opened);
          return this.read(rest);
        });
      }
      this.#deliver(body);
    }
    return undefined;
  }

  /** Keeps bytes until there are `needed`, and returns the others. */
  #hold(bytes: Uint8Array, needed: number): Uint8Array {
    if (this.#held.length < needed) {
      const larger = new Uint8Array(needed * 2);
      larger.set(this.#held.subarray(0, this.#heldLength));
      this.#held = larger;
    }
    const taken = bytes.subarray(0, needed - this.#heldLength);
    this.#held.set(taken, this.#heldLength);
    this.#heldLength += taken.length;
    return bytes.subarray(taken.length);
  }

  #totalOf(head: Uint8Array): number {
    const { blockLength, isLengthApart, tagLength } = this.cipher;
    const length = this.cipher.lengthOf(head, this.sequence);
    // The length stays out of the message: it may be plain text that an attacker moved here.
    if (length > MAX_LENGTH)
      throw new SshwireError('limit-exceeded', 'a packet is damaged, or longer than the limit of 256 KiB');
    if (length < MIN_LENGTH || (length + (isLengthApart ? 0 : LENGTH_FIELD)) % blockLength !== 0)
      throw new SshwireError('malformed', "a packet's length is too short, or not whole blocks");
    return LENGTH_FIELD + length + tagLength;
  }

  #deliver(body: Uint8Array | undefined): void {
    if (!body)
      throw new SshwireError('bad-signature', 'a packet fails its integrity check, so it was changed on the way');
    const padding = body[0] ?? 0;
    if (padding < MIN_PADDING || padding > body.length - 2)
      throw new SshwireError('malformed', "a packet's padding is too short or too long");
    const { sequence } = this;
    this.sequence = (sequence + 1) >>> 0;
    this.#onPayload(new Uint8Array(body.buffer, body.byteOffset + 1, body.length - 1 - padding), sequence);
  }
}
