import { randomBytes } from '@sshwire/crypto';
import { concatBytes } from '@sshwire/wire/bytes';
import type { Awaitable } from '../backend/types.js';
import { IN_THE_CLEAR, LENGTH_FIELD, type PacketCipher } from '../ciphers/cipher.js';
import { writeUint32 } from '../ciphers/counter.js';

const MIN_PADDING = 4;
const RANDOM_POOL_LENGTH = 4096;
/** About the memory that a waiting packet takes besides its bytes. */
export const PACKET_OVERHEAD = 256;

interface Sink {
  write(bytes: Uint8Array): Promise<void>;
  /** It must not send. */
  onProgress(): void;
  onError(error: unknown): void;
}

/** Pads and seals packets. All that are sent in one turn, or while the stream is busy, go out in one write. */
export class PacketWriter {
  sequence = 0;
  cipher: PacketCipher = IN_THE_CLEAR;
  /** The bytes that the stream has not taken yet. */
  backlog = 0;
  readonly #sink: Sink;
  #queue: Awaitable<Uint8Array[]>[] = [];
  #random: Uint8Array = new Uint8Array();

  constructor(sink: Sink) {
    this.#sink = sink;
  }

  /** Sends one payload, which is given in parts. They are copied at once. */
  send(parts: readonly Uint8Array[]): void {
    const { blockLength, isLengthApart } = this.cipher;
    const end = parts.reduce((length, part) => length + part.length, LENGTH_FIELD + 1);
    const counted = end - (isLengthApart ? LENGTH_FIELD : 0) + MIN_PADDING;
    const padding = MIN_PADDING + ((blockLength - (counted % blockLength)) % blockLength);
    const packet = concatBytes(new Uint8Array(LENGTH_FIELD + 1), ...parts, this.#randomBytes(padding));
    writeUint32(packet, 0, packet.length - LENGTH_FIELD);
    packet[LENGTH_FIELD] = padding;
    this.sendRaw(this.cipher.seal(packet, this.sequence), packet.length);
    this.sequence = (this.sequence + 1) >>> 0;
  }

  sendRaw(bytes: Awaitable<Uint8Array[]>, length: number): void {
    const isIdle = this.backlog === 0;
    this.#queue.push(bytes);
    this.backlog += length + PACKET_OVERHEAD;
    if (isIdle) this.#flush().catch(this.#sink.onError);
  }

  async #flush(): Promise<void> {
    await undefined;
    while (this.backlog > 0) {
      const [queue, length] = [this.#queue, this.backlog];
      this.#queue = [];
      await this.#sink.write(joined((await Promise.all(queue)).flat()));
      this.backlog -= length;
      this.#sink.onProgress();
    }
  }

  #randomBytes(length: number): Uint8Array {
    if (this.#random.length < length) this.#random = randomBytes(RANDOM_POOL_LENGTH);
    const taken = this.#random.subarray(0, length);
    this.#random = this.#random.subarray(length);
    return taken;
  }
}

/** There may be more parts than a call takes arguments. */
function joined(parts: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((offset, part) => {
    bytes.set(part, offset);
    return offset + part.length;
  }, 0);
  return bytes;
}
