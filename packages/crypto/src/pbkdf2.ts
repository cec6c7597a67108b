import * as backend from '#backend';
import { unavailable } from './platform-errors.js';
import type { HashName } from './types.js';

/** RFC 8018 §5.2, off the main thread where the platform can. Parameters that it refuses are `unsupported`. */
export function pbkdf2(
  hash: HashName,
  password: Uint8Array,
  salt: Uint8Array,
  iterations: number,
  length: number,
): Promise<Uint8Array> {
  return backend
    .pbkdf2(hash, password, salt, iterations, length)
    .catch((cause) => Promise.reject(unavailable('PBKDF2', cause)));
}
