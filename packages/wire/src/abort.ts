import { SshwireError } from './error.js';

/** Throws `aborted`, with the signal's reason as its cause, if the signal has fired. */
export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal && typeof signal.aborted !== 'boolean')
    throw new SshwireError('invalid-argument', 'signal must be an AbortSignal');
  if (signal?.aborted) throw new SshwireError('aborted', 'the operation was cancelled', { cause: signal.reason });
}
