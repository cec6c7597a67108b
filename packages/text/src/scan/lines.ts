import { MAX_ITEM_LENGTH, requireWithin } from '../limits.js';

/** Lines of text that arrives in pieces, with any line ending and room to look ahead. */
export class Lines {
  /** The number of the line that `next` returned last. */
  number = 0;
  readonly #chunks: Iterator<string>;
  #waiting: string[] = [];
  #index = 0;
  #unfinished = '';
  #isDone = false;

  constructor(chunks: Iterable<string>) {
    this.#chunks = chunks[Symbol.iterator]();
  }

  peek(ahead = 0): string | undefined {
    while (this.#index + ahead >= this.#waiting.length && !this.#isDone) this.#readChunk();
    return this.#waiting[this.#index + ahead];
  }

  next(): string | undefined {
    const line = this.peek();
    if (line === undefined) return undefined;
    this.#index++;
    this.number++;
    requireWithin(MAX_ITEM_LENGTH, line.length, 'a line', this.number);
    return line;
  }

  skip(count: number): void {
    for (let left = count; left > 0; left--) this.next();
  }

  #readChunk(): void {
    const waiting = this.#waiting.slice(this.#index);
    requireWithin(MAX_ITEM_LENGTH, this.#unfinished.length, 'a line', this.number + waiting.length + 1);
    const chunk = this.#chunks.next();
    this.#isDone = chunk.done === true;
    const text = this.#unfinished + (chunk.done ? '' : chunk.value);
    // A final CR waits for the LF that may open the next chunk.
    const lines = text.includes('\r') ? text.split(chunk.done ? /\r\n?|\n/ : /\r\n|\r(?!$)|\n/) : text.split('\n');
    this.#unfinished = chunk.done ? '' : (lines.pop() ?? '');
    this.#waiting = waiting.length > 0 ? waiting.concat(lines) : lines;
    this.#index = 0;
  }
}
