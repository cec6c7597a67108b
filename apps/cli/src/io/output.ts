import { systemCode } from '@sshwire/text/node';
import { encodeText } from '@sshwire/wire/bytes';
import { printable } from '@sshwire/wire/support';
import { report } from './failure.js';

/** A command that gives a verdict sets its exit status before it prints, so a closed pipe cannot turn no into yes. */
export function endQuietlyOnClosedPipe(): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error) => {
      if (systemCode(error) !== 'EPIPE' && stream === process.stdout) report(error);
      process.exit();
    });
  }
}

/** Writes lines that are already printable. Waiting for it keeps memory flat when the reader is slow. */
export function print(...lines: readonly string[]): Promise<void> {
  return lines.length > 0 ? write(`${lines.join('\n')}\n`) : Promise.resolve();
}

/** Writes a file's text: byte for byte into a pipe or file, but harmless on a terminal. */
export function printFile(text: string): Promise<void> {
  return write(process.stdout.isTTY ? text.split('\n').map(printable).join('\n') : encodeText(text));
}

/** One line of JSON. What `JSON.stringify` leaves raw but a terminal would act on is escaped too. */
export function jsonLine(value: object): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(/[^ -~]/gu, (character) =>
    printable(character) === character ? character : escaped(character),
  );
}

/** A remark beside the result, on standard error. */
export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

function write(data: string | Uint8Array): Promise<void> {
  return new Promise((resolve) => {
    // After a failure the stream's error handler ends the process.
    process.stdout.write(data, (error) => error ?? resolve());
  });
}
