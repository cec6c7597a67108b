import { throwIfAborted } from './abort.js';

const SLICE_MILLISECONDS = 15;

/** How a caller follows and cancels long work. */
export interface PacingOptions {
  /** Once it fires, the call rejects with `aborted`. */
  readonly signal?: AbortSignal | undefined;
  /** Called with the share of the work that is done, from 0 to 1. */
  readonly onProgress?: ((fraction: number) => void) | undefined;
}

/** Runs work that yields its progress, and gives the event loop a turn between slices of it. It rejects with `aborted`, or as the work does. */
export async function runInSlices<T>(work: Generator<number, T>, options: PacingOptions): Promise<T> {
  let sliceStart = performance.now();
  let step = work.next();
  try {
    for (; !step.done; step = work.next()) {
      throwIfAborted(options.signal);
      options.onProgress?.(step.value);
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

/** A timer waits a millisecond or more, which Node's `setImmediate` saves. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(resolve));
}
