import { throwIfAborted } from '@sshwire/wire/support';

const SLICE_MILLISECONDS = 15;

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

/** Runs work that yields its progress, and gives the event loop a turn between slices of it. */
export async function runInSlices<T>(work: Generator<number, T>, options: DerivationOptions): Promise<T> {
  const report = reporterFor(options);
  let sliceStart = performance.now();
  let step = work.next();
  try {
    for (; !step.done; step = work.next()) {
      report(step.value);
      if (performance.now() - sliceStart < SLICE_MILLISECONDS) continue;
      await nextTurn();
      sliceStart = performance.now();
    }
  } catch (error) {
    // Lets the work wipe what it holds.
    work.throw(error);
    throw error;
  }
  return step.value;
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

/** A timer waits a millisecond or more, which Node's `setImmediate` saves. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(resolve));
}
