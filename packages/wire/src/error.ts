import { recogniseInEveryCopy } from './copies.js';
import { printable } from './printable.js';

/** Why something was refused. A code keeps its meaning; new ones may be added. */
export type ErrorCode =
  | 'truncated'
  | 'trailing-data'
  | 'malformed'
  | 'limit-exceeded'
  | 'unsupported'
  | 'wrong-kind'
  | 'invalid-argument'
  | 'passphrase-required'
  | 'wrong-passphrase'
  | 'bad-signature'
  | 'untrusted'
  | 'wrong-role'
  | 'wrong-principal'
  | 'wrong-namespace'
  | 'not-yet-valid'
  | 'expired'
  | 'revoked'
  | 'unknown-critical-option'
  | 'wrong-source-address'
  | 'weak-algorithm'
  | 'host-key-changed'
  | 'login-refused'
  | 'unsigned'
  | 'agent-refused'
  | 'timeout'
  | 'aborted'
  | 'closed'
  | 'unavailable'
  | 'command-failed'
  | 'not-found'
  | 'permission-denied';

/** Where in the input a fault lies. */
export interface ErrorPlace {
  /** The field, such as `signatureKey.modulus` or `principals[2]`. */
  readonly path?: string | undefined;
  /** Bytes from the start of the binary data. */
  readonly offset?: number | undefined;
  /** The line of text, counted from 1. */
  readonly line?: number | undefined;
}

/** The one error that sshwire throws. Its message is safe to print: it holds no secret and no control character. */
export class SshwireError extends Error implements ErrorPlace {
  static {
    recogniseInEveryCopy(SshwireError, 'SshwireError');
  }

  override readonly name = 'SshwireError';
  readonly code: ErrorCode;
  /** The message without the place. */
  readonly reason: string;
  readonly path: string | undefined;
  readonly offset: number | undefined;
  readonly line: number | undefined;

  constructor(code: ErrorCode, reason: string, details: ErrorPlace & { readonly cause?: unknown } = {}) {
    super(printable(reason + describePlace(details)), details.cause === undefined ? {} : { cause: details.cause });
    this.code = code;
    this.reason = printable(reason);
    this.path = details.path;
    this.offset = details.offset;
    this.line = details.line;
  }

  /** This error as seen from further out: `path` goes before the path so far, and the rest fills what is unknown. */
  at({ path, offset, line }: ErrorPlace): SshwireError {
    return new SshwireError(this.code, this.reason, {
      path: joinPath(path, this.path),
      offset: this.offset ?? offset,
      line: this.line ?? line,
      cause: this.cause,
    });
  }
}

/** Adds a place to a caught error. Anything but a `SshwireError` is a bug, and passes unchanged. */
export function locate(error: unknown, place: ErrorPlace): unknown {
  return error instanceof SshwireError ? error.at(place) : error;
}

export function joinPath(outer: string | undefined, inner: string | undefined): string | undefined {
  if (!outer || !inner) return outer || inner;
  return inner.startsWith('[') ? outer + inner : `${outer}.${inner}`;
}

/** How a struct's field or a list's index appears in a path. */
export function pathStep(name: string | number): string {
  return typeof name === 'number' ? `[${name}]` : name;
}

/** Runs `action` and returns the `SshwireError` that it throws in place of a result. Any other error is thrown on. */
export function attempt<T>(action: () => T): T | SshwireError {
  try {
    return action();
  } catch (error) {
    if (error instanceof SshwireError) return error;
    throw error;
  }
}

function describePlace({ line, path, offset }: ErrorPlace): string {
  const parts = [line && `line ${line}`, path && `field ${path}`, offset !== undefined && `offset ${offset}`];
  const place = parts.filter(Boolean).join(', ');
  return place && ` (${place})`;
}
