import { Buffer } from 'node:buffer';
import { SshwireError } from '@sshwire/wire';

const MAX_PATH_BYTES = process.platform === 'linux' ? 107 : 103;

/** The system would cut a longer path short, and so name another socket. */
export function requireSocketPath(path: string, what = "a socket's path"): string {
  if (typeof path !== 'string' || path === '' || path.includes('\0'))
    throw new SshwireError('invalid-argument', 'expected the path of a socket');
  if (process.platform === 'win32' || Buffer.byteLength(path) <= MAX_PATH_BYTES) return path;
  throw new SshwireError('limit-exceeded', `${what} is limited to ${MAX_PATH_BYTES} bytes; choose a shorter one`);
}

export function systemCode(error: unknown): string | undefined {
  // Under Jest, Node's own errors are not `instanceof Error`.
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : undefined;
}
