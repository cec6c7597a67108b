import { SshwireError } from '@sshwire/wire';
import { printable } from '@sshwire/wire/support';
import { paint } from './colour.js';

/** Something that the user can put right, already in words. */
export class Refusal extends Error {}

const SYSTEM_ERRORS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EEXIST: 'the file exists already; add --force to replace it',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
};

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
  return error instanceof Refusal ? error : new Refusal(`${displayName(file)}: ${describe(error)}`, { cause: error });
}

export function displayName(file: string): string {
  return file === '-' ? '(stdin)' : file;
}

export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'syscall' in error && 'code' in error ? String(error.code) : undefined;
}

export function describe(error: unknown): string {
  if (error instanceof SshwireError || error instanceof Refusal) return error.message;
  const code = systemCode(error);
  if (code && error instanceof Error) return SYSTEM_ERRORS[code] ?? error.message;
  return `internal error, please report it: ${error}`;
}
