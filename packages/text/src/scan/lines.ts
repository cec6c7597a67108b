import { MAX_ITEM_LENGTH, requireWithin } from '../limits.js';

/** Lines of text with any line ending, and room to look ahead. */
export class Lines {
  /** The number of the line that `next` returned last. */
  number = 0;
  /** Whether that line came from `insert`. */
  isInserted = false;
  /** Lines already read, the next one last. */
  readonly #ahead: string[] = [];
  #inserted = 0;
  #text = '';
  #position = 0;
  #more: Iterator<string> | undefined;

  /** @param more The rest of the text, if it arrives in pieces. */
  constructor(text: string, more?: Iterator<string>) {
    this.#more = more;
    this.#load(text);
  }

  peek(ahead = 0): string | undefined {
    while (this.#ahead.length <= ahead) {
      const line = this.#read();
      if (line === undefined) return undefined;
      this.#ahead.unshift(line);
    }
    return this.#ahead.at(-1 - ahead);
  }

  next(): string | undefined {
    const line = this.#ahead.pop() ?? this.#read();
    this.isInserted = this.#inserted > 0;
    if (this.isInserted) this.#inserted--;
    else if (line !== undefined) this.number++;
    return line;
  }

  /** Makes these the next lines. They keep the number of the line that they were part of. */
  insert(parts: readonly string[]): void {
    for (const part of parts.toReversed()) this.#ahead.push(part);
    this.#inserted += parts.length;
  }

  skip(count: number): void {
    for (let left = count; left > 0; left--) this.next();
  }

  #read(): string | undefined {
    for (;;) {
      const start = this.#position;
      const newline = this.#text.indexOf('\n', start);
      const end = newline < 0 ? this.#text.length : newline;
      requireWithin(MAX_ITEM_LENGTH, end - start, 'a line', this.number + this.#ahead.length + 1);
      if (newline >= 0 || !this.#more) {
        this.#position = end + 1;
        return start < this.#text.length ? this.#text.slice(start, end) : undefined;
      }
      const chunk = this.#more.next();
      if (chunk.done) this.#more = undefined;
      this.#load(this.#text.slice(start) + (chunk.done ? '' : chunk.value));
    }
  }

  /** A final CR waits for the LF that may open the next piece. */
  #load(text: string): void {
    this.#text = text.includes('\r') ? text.replace(this.#more ? /\r\n|\r(?!$)/g : /\r\n?/g, '\n') : text;
    this.#position = 0;
  }
}
