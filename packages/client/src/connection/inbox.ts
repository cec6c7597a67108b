import { concatBytes } from '@sshwire/wire/bytes';
import { type Deferred, deferred } from '@sshwire/wire/stream';

/** Shorter pieces are joined while they wait, as each would keep many times its size in memory. */
const SMALL = 1024;

/** Data that has arrived and is not read yet. The packet reader never waits for it: the channel's window bounds it. */
export class Inbox {
  readonly #onTaken: (length: number) => void;
  #chunks: Uint8Array[] = [];
  #waiting: Deferred<Uint8Array | undefined> | undefined;
  #end: { readonly error: unknown } | undefined;

  /** `onTaken` is told of all that is read or discarded. */
  constructor(onTaken: (length: number) => void) {
    this.#onTaken = onTaken;
  }

  add(chunk: Uint8Array): void {
    if (chunk.length === 0) return;
    const last = this.#chunks.at(-1);
    if (this.#end || this.#waiting) {
      this.#waiting?.resolve(chunk);
      this.#waiting = undefined;
      this.#onTaken(chunk.length);
    } else if (last && last.length < SMALL && chunk.length < SMALL) {
      this.#chunks[this.#chunks.length - 1] = concatBytes(last, chunk);
    } else {
      this.#chunks.push(chunk);
    }
  }

  /** What has arrived can still be read. After that, `take` gives nothing, or rejects with `error`. */
  end(error?: unknown): void {
    this.#end ??= { error };
    if (error === undefined) this.#waiting?.resolve(undefined);
    else this.#waiting?.reject(error);
    this.#waiting = undefined;
  }

  discard(error?: unknown): void {
    // Data that is dropped must not pass for the whole.
    if (this.#chunks.length > 0) this.#end = { error };
    this.end(error);
    for (const { length } of this.#chunks.splice(0)) this.#onTaken(length);
  }

  /** One call at a time. */
  take(): Promise<Uint8Array | undefined> {
    const chunk = this.#chunks.shift();
    if (chunk) this.#onTaken(chunk.length);
    if (chunk || this.#end)
      return chunk || this.#end?.error === undefined ? Promise.resolve(chunk) : Promise.reject(this.#end.error);
    this.#waiting = deferred();
    return this.#waiting.promise;
  }
}
