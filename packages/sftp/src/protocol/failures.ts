import { type ErrorCode, SshwireError } from '@sshwire/wire';
import type { Status } from './replies.js';

const MAX_QUOTED = 200;
const FAILURE = 4;

/** With the words in which servers say no more than the code does. */
const STATUSES: Readonly<Record<number, readonly [ErrorCode, string, RegExp]>> = {
  2: ['not-found', 'no such file or folder', /^no such file( or directory)?$/i],
  3: ['permission-denied', 'permission denied', /^permission denied$/i],
  5: ['unavailable', 'the server finds the request invalid', /^bad message$/i],
  8: ['unsupported', 'the server does not support that', /^operation unsupported$/i],
};

/** What a status other than OK means. */
export function failureOf({ code, message }: Status, likelyCause: string | undefined): SshwireError {
  const [errorCode, reason, echo] = STATUSES[code] ?? ['unavailable', 'the server reports a failure', /^failure$/i];
  if (message !== '' && !echo.test(message))
    return new SshwireError(errorCode, `${reason} ("${message.slice(0, MAX_QUOTED)}")`);
  return new SshwireError(errorCode, code === FAILURE && likelyCause ? `${reason}; ${likelyCause}` : reason);
}

/** The same failure, with what was being done. Any other error passes unchanged. */
export function during(verb: string, subject: string, error: unknown): unknown {
  if (!(error instanceof SshwireError)) return error;
  return new SshwireError(error.code, `cannot ${verb} ${subject}: ${error.reason}`, { cause: error.cause });
}

export function hasCode(error: unknown, ...codes: readonly ErrorCode[]): error is SshwireError {
  return error instanceof SshwireError && codes.includes(error.code);
}

/** For `catch`: a server's refusal gives nothing, but a lost connection is still an error. */
export function ignoreRefusal(error: unknown): undefined {
  if (hasCode(error, 'not-found', 'permission-denied', 'unsupported', 'unavailable')) return undefined;
  throw error;
}

/** For `catch`: a missing file gives nothing. */
export function ignoreMissing(error: unknown): undefined {
  if (hasCode(error, 'not-found')) return undefined;
  throw error;
}
