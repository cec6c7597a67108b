import { bytesOf } from '../arguments.js';
import * as requests from '../protocol/requests.js';
import type { OpenFile } from './open-file.js';
import { Pipeline } from './pipeline.js';
import { abandonStream } from './reading.js';

/** Resolves when the server has confirmed every byte. */
export async function writeAll(file: OpenFile, bytes: Uint8Array, position: number): Promise<void> {
  const size = file.limits.write;
  const pipeline = new Pipeline(size);
  for (let offset = 0; offset < bytes.length; offset += size) {
    const data = bytes.subarray(offset, offset + size);
    await pipeline.add(file.request(requests.write, { position: position + offset, length: data.length }, data));
  }
  await pipeline.finish();
}

/** Gathers chunks into full requests while the server is busy, and sends what it has when the server is not. */
class Gatherer {
  readonly #file: OpenFile;
  readonly #pipeline: Pipeline;
  readonly #fail: (error: unknown) => void;
  /** Its first `#gathered` bytes are not sent yet. */
  #room = new Uint8Array();
  #gathered = 0;
  #position: number;
  #unconfirmed = 0;
  #latest: Promise<unknown> | undefined;

  constructor(file: OpenFile, position: number, fail: (error: unknown) => void) {
    this.#file = file;
    this.#pipeline = new Pipeline(file.limits.write);
    this.#position = position;
    this.#fail = fail;
  }

  /** Copies the bytes, as the caller may reuse them before they are sent. */
  async write(bytes: Uint8Array): Promise<void> {
    for (let offset = 0; offset < bytes.length; ) {
      if (this.#room.length === 0) this.#room = new Uint8Array(this.#file.limits.write);
      const part = bytes.subarray(offset, offset + this.#room.length - this.#gathered);
      this.#room.set(part, this.#gathered);
      this.#gathered += part.length;
      offset += part.length;
      if (this.#gathered === this.#room.length) await this.#pipeline.add(this.#send());
    }
    this.#sendIfIdle();
  }

  async finish(): Promise<void> {
    if (this.#gathered > 0) await this.#pipeline.add(this.#send());
    await this.#pipeline.finish();
    await this.#latest;
  }

  #sendIfIdle(): void {
    if (this.#unconfirmed === 0 && this.#gathered > 0) this.#latest = this.#send();
  }

  #send(): Promise<unknown> {
    const length = this.#gathered;
    const sent = this.#file.request(
      requests.write,
      { position: this.#position, length },
      this.#room.subarray(0, length),
    );
    this.#room = this.#room.subarray(length);
    this.#gathered = 0;
    this.#position += length;
    this.#unconfirmed++;
    sent.then(() => {
      this.#unconfirmed--;
      this.#sendIfIdle();
    }, this.#fail);
    return sent;
  }
}

/** The stream closes the file when it is closed, fails or is aborted. */
export function writableOf(opening: Promise<OpenFile>, start: number | undefined): WritableStream<Uint8Array | string> {
  let file: OpenFile;
  let gatherer: Gatherer;
  return new WritableStream({
    async start(controller) {
      // A write may be waiting for the server, and abort() would wait for that write.
      Reflect.get(controller, 'signal')?.addEventListener('abort', () => abandonStream(opening));
      file = await opening;
      gatherer = new Gatherer(file, start ?? file.position, (error) => {
        file.abandon(error);
        controller.error(error);
      });
    },
    async write(chunk) {
      try {
        await gatherer.write(bytesOf(chunk));
      } catch (error) {
        file.abandon(error);
        throw error;
      }
    },
    close: () => file.closeAfter(() => gatherer.finish()),
    abort: () => abandonStream(opening),
  });
}
