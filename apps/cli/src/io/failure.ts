import { describeFailure, FileError, systemCode } from '@sshwire/text/node';
import { printable } from '@sshwire/wire/support';
import { paint } from './colour.js';

/** Something that the user can put right, already in words. */
export class Refusal extends Error {}

/** Prints a failure on one line and makes the exit status 1. The command may go on. */
export function report(error: unknown): void {
  process.exitCode = 1;
  process.stderr.write(`${paint('red', printable(describe(error)), process.stderr)}\n`);
}

/** Runs `action`, and puts the file's name before any failure. */
export async function about<T>(file: string, action: () => T | Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    throw inFile(file, error);
  }
}

export function inFile(file: string, error: unknown): Error {
  return error instanceof Refusal || error instanceof FileError
    ? error
    : new Refusal(`${displayName(file)}: ${describe(error)}`, { cause: error });
}

export function displayName(file: string): string {
  return file === '-' ? '(stdin)' : file;
}

function describe(error: unknown): string {
  if (error instanceof Refusal) return error.message;
  const isInTheWay = systemCode(error instanceof FileError ? error.cause : error) === 'EEXIST';
  return describeFailure(error) + (isInTheWay ? '; add --force to replace it' : '');
}
