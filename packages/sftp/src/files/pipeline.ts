import { IN_FLIGHT } from '../protocol/limits.js';

/** Writes that are under way. Their failures come out in order, from `add` or `finish`. */
export class Pipeline {
  readonly #capacity: number;
  readonly #writes: Promise<unknown>[] = [];

  constructor(requestSize: number, inFlight: number = IN_FLIGHT) {
    this.#capacity = requestsIn(inFlight, requestSize);
  }

  /** Resolves when there is room for another. */
  async add(write: Promise<unknown>): Promise<void> {
    write.catch(() => {});
    if (this.#writes.push(write) >= this.#capacity) await this.#writes.shift();
  }

  async finish(): Promise<void> {
    for (const write of this.#writes.splice(0)) await write;
  }
}

const MAX_REQUESTS = 512;

/** How many requests of a size may be under way. */
export function requestsIn(inFlight: number, requestSize: number): number {
  return Math.min(Math.ceil(inFlight / requestSize), MAX_REQUESTS);
}
