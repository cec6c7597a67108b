import { closeSync, openSync, writeSync } from 'node:fs';
import { ReadStream } from 'node:tty';
import { printable } from '@sshwire/wire';
import { decodeText } from '@sshwire/wire/bytes';

const KEYS = { interrupt: 3, end: 4, backspace: 8, newline: 10, enter: 13, killLine: 21, delete: 127 };

/** Whether someone seems to be there to answer. */
export function isInteractive(): boolean {
  return process.stdin.isTTY === true || process.stderr.isTTY === true;
}

/** Asks on the terminal without echo, whatever standard input is. Nothing if there is no terminal. */
export async function askHidden(question: string): Promise<string | undefined> {
  const terminal = openTerminal();
  if (!terminal) return undefined;
  const input = new ReadStream(terminal.input).setRawMode(true);
  writeSync(terminal.output, printable(question));
  const answer = await readLine(input);
  input.setRawMode(false).destroy();
  writeSync(terminal.output, '\n');
  closeSync(terminal.output);
  // Raw mode turned Ctrl-C into a byte. Dying of the signal tells a calling shell to stop too.
  if (answer === undefined) process.kill(process.pid, 'SIGINT');
  return answer;
}

function openTerminal(): { input: number; output: number } | undefined {
  const [input, output] = process.platform === 'win32' ? ['\\\\.\\CONIN$', '\\\\.\\CONOUT$'] : ['/dev/tty', '/dev/tty'];
  try {
    return { input: openSync(input, 'r+'), output: openSync(output, 'w') };
  } catch {
    return undefined;
  }
}

function readLine(input: ReadStream): Promise<string | undefined> {
  let typed: number[] = [];
  return new Promise((resolve) => {
    input.once('end', () => resolve(undefined)).once('error', () => resolve(undefined));
    input.on('data', (chunk: Buffer) => {
      for (const key of chunk) {
        if (key === KEYS.interrupt || (key === KEYS.end && typed.length === 0)) return resolve(undefined);
        if (key === KEYS.enter || key === KEYS.newline) return resolve(decodeText(Uint8Array.from(typed)));
        if (key === KEYS.killLine) typed = [];
        else if (key === KEYS.backspace || key === KEYS.delete) typed = withoutLastCharacter(typed);
        else typed.push(key);
      }
    });
  });
}

function withoutLastCharacter(bytes: readonly number[]): number[] {
  const isContinuation = (byte: number): boolean => byte >> 6 === 0b10;
  return bytes.slice(
    0,
    Math.max(
      0,
      bytes.findLastIndex((byte) => !isContinuation(byte)),
    ),
  );
}
