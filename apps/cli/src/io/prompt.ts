import { closeSync, openSync, writeSync } from 'node:fs';
import { ReadStream } from 'node:tty';
import { decodeText } from '@sshwire/wire/bytes';
import { printable } from '@sshwire/wire/support';
import { editLine } from './line-editing.js';

const INTERRUPT = '\x03';
const END_OF_INPUT = '\x04';

/** The terminal with echo off. What is typed ahead of a prompt waits here, unseen. */
class HiddenTerminal {
  readonly #input: ReadStream;
  readonly #output: number;
  /** One character for each byte. */
  #typed = '';
  #onTyped = (): void => {};

  constructor() {
    const [input, output] =
      process.platform === 'win32' ? ['\\\\.\\CONIN$', '\\\\.\\CONOUT$'] : ['/dev/tty', '/dev/tty'];
    this.#output = openSync(output, 'w');
    this.#input = new ReadStream(openSync(input, 'r+')).setRawMode(true);
    this.#input.on('end', () => this.#interrupt()).on('error', () => this.#interrupt());
    this.#input.on('data', (chunk: Buffer) => {
      this.#typed += chunk.toString('latin1');
      if (this.#typed.includes(INTERRUPT) || this.#typed.startsWith(END_OF_INPUT)) this.#interrupt();
      this.#onTyped();
    });
  }

  async ask(question: string, isShown: boolean): Promise<string> {
    // The terminal's own line mode shows what is typed.
    if (isShown) this.#input.setRawMode(false);
    writeSync(this.#output, printable(question));
    while (!/[\r\n]/.test(this.#typed)) {
      await new Promise<void>((resolve) => {
        this.#onTyped = resolve;
      });
    }
    const [whole = '', keys = ''] = /^([^\r\n]*)(?:\r\n|.)/s.exec(this.#typed) ?? [];
    this.#typed = this.#typed.slice(whole.length);
    if (isShown) this.#input.setRawMode(true);
    else writeSync(this.#output, '\n');
    return editLine(decodeText(Buffer.from(keys, 'latin1')));
  }

  close(): void {
    this.#input.setRawMode(false).destroy();
    closeSync(this.#output);
  }

  /** Raw mode turned Ctrl-C into a byte. Dying of the signal tells a calling shell to stop too. */
  #interrupt(): void {
    this.#input.setRawMode(false);
    writeSync(this.#output, '\n');
    process.kill(process.pid, 'SIGINT');
  }
}

let terminal: HiddenTerminal | undefined;
let holders = 0;

/** Whether someone seems to be there to answer. */
export function isInteractive(): boolean {
  return process.stdin.isTTY === true || process.stderr.isTTY === true;
}

/** Keeps echo off from the first prompt in `action` to its end, so that nothing typed between two prompts shows. */
export async function withPrompts<T>(action: () => Promise<T>): Promise<T> {
  holders++;
  try {
    return await action();
  } finally {
    if (--holders === 0) {
      terminal?.close();
      terminal = undefined;
    }
  }
}

/** Asks on the terminal without echo, whatever standard input is. Nothing if there is no terminal. */
export function askHidden(question: string): Promise<string | undefined> {
  return ask(question, false);
}

/** The same for an answer that is no secret. */
export function askShown(question: string): Promise<string | undefined> {
  return ask(question, true);
}

function ask(question: string, isShown: boolean): Promise<string | undefined> {
  return withPrompts(async () => {
    try {
      terminal ??= new HiddenTerminal();
    } catch {
      return undefined;
    }
    return terminal.ask(question, isShown);
  });
}
