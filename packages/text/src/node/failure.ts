import { SshwireError } from '@sshwire/wire';

/** A failure whose message already starts with the name of its file. */
export class FileError extends SshwireError {}

const SYSTEM_ERRORS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EEXIST: 'the file exists already',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  ELOOP: 'its symbolic links form a loop',
  EBUSY:
    'it is a mount point, as when a container is given the single file, so it cannot be replaced; mount its folder instead',
  EROFS: 'the file system is read-only',
};

/** The code of an error from the operating system, such as `ENOENT`. Never fails. */
export function systemCode(error: unknown): string | undefined {
  // Under Jest, Node's own errors are not `instanceof Error`.
  return typeof error === 'object' && error !== null && 'syscall' in error && 'code' in error
    ? String(error.code)
    : undefined;
}

/** A `SshwireError` or an error from the operating system, in words. Anything else is a bug, and is called one. Never fails. */
export function describeFailure(error: unknown): string {
  if (error instanceof SshwireError) return error.message;
  const code = systemCode(error);
  return code ? (SYSTEM_ERRORS[code] ?? Object(error).message) : `internal error, please report it: ${error}`;
}

/** Runs `action`, and names the file in its failure. An error from the operating system becomes `unavailable`. */
export function aboutFile<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof FileError) throw error;
    if (error instanceof SshwireError) throw new FileError(error.code, `${file}: ${error.reason}`, error);
    throw systemCode(error)
      ? new FileError('unavailable', `${file}: ${describeFailure(error)}`, { cause: error })
      : error;
  }
}
