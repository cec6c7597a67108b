import { throwIfAborted } from '@sshwire/wire/support';

/** How a caller follows and cancels a key derivation. */
export interface DerivationOptions {
  /** Once it fires, the call rejects with `aborted`. */
  readonly signal?: AbortSignal | undefined;
  /** Called with the share of the work that is done, from 0 to 1. PBKDF2 runs in the platform, and reports only those two. */
  readonly onProgress?: ((fraction: number) => void) | undefined;
}

export function reporterFor({ signal, onProgress }: DerivationOptions): (fraction: number) => void {
  return (fraction) => {
    throwIfAborted(signal);
    onProgress?.(fraction);
  };
}

/** For work inside the platform, which cannot be stopped: its result is dropped instead. */
export function untilAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  let onAbort = (): void => {};
  const aborted = new Promise<void>((resolve) => {
    onAbort = resolve;
  });
  signal.addEventListener('abort', onAbort);
  return Promise.race([work, aborted])
    .finally(() => signal.removeEventListener('abort', onAbort))
    .then(() => {
      throwIfAborted(signal);
      return work;
    });
}
