import { MAX_ITEM_LENGTH, requireWithin } from '../../limits.js';

const FRESH_START = /^(?:(?:ssh|ecdsa|sk)-|\s*-{4}[- ]BEGIN |PuTTY-User)/;

/** Given the unread text, returns it with the next piece of the file, in lines that end in LF; or nothing at the file's end. */
export type Refill = (unread: string) => string | undefined;

/** Lines of text with any line ending. */
export class Lines {
  /** The number of the line that `next` returned last. */
  number = 0;
  /** How many characters `next` has returned. */
  offset = 0;
  #peeked: string | undefined;
  #text: string;
  #position = 0;
  readonly #refill: Refill | undefined;

  constructor(text: string, refill?: Refill) {
    this.#text = text.replace(/\r\n?/g, '\n');
    this.#refill = refill;
  }

  peek(): string | undefined {
    this.#peeked ??= this.#read();
    return this.#peeked;
  }

  next(): string | undefined {
    const line = this.peek();
    if (line === undefined) return undefined;
    this.#peeked = undefined;
    this.number++;
    this.offset += line.length;
    return line;
  }

  /** `first` and the lines after it: all of any file of one key, and about a mebibyte of a long list. */
  passageFrom(first: string): string {
    const passage = [first];
    let length = first.length;
    for (let line = this.peek(); line !== undefined; line = this.peek()) {
      if (length > (FRESH_START.test(line) ? 1 : 2) * MAX_ITEM_LENGTH) break;
      passage.push(line);
      // A line costs time however short it is.
      length += line.length + 16;
      this.next();
    }
    return `${passage.join('\n')}\n`;
  }

  #read(): string | undefined {
    for (;;) {
      const start = this.#position;
      const newline = this.#text.indexOf('\n', start);
      const end = newline < 0 ? this.#text.length : newline;
      requireWithin(MAX_ITEM_LENGTH, end - start, 'a line', this.number + 1);
      const longer = newline < 0 ? this.#refill?.(this.#text.slice(start)) : undefined;
      if (longer === undefined) {
        this.#position = end + 1;
        return start < this.#text.length ? this.#text.slice(start, end) : undefined;
      }
      this.#text = longer;
      this.#position = 0;
    }
  }
}
