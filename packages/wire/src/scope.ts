import { SshwireError } from './error.js';

const LONGEST_TIMER = 2 ** 31 - 1;

/** What else may end a wait. */
export interface WaitOptions {
  /** Once it fires, the wait rejects with `aborted`. */
  readonly signal?: AbortSignal | undefined;
  /** Milliseconds until the wait rejects with `timeout`. */
  readonly timeout?: number | undefined;
  /** The start of that error's message, such as `the host did not answer`. */
  readonly what?: string;
}

/** What one piece of work has opened, and the first reason why it cannot go on. */
export class Scope {
  #controller = new AbortController();
  // Node warns of a leak from the eleventh listener on a signal, and there may be thousands of waits.
  #waiters = new Set<(error: unknown) => void>();
  readonly #closers: (() => void)[] = [];
  #isClosed = false;

  /** A scope that fails with this one, but can be closed sooner. */
  inner(): Scope {
    const scope = new Scope();
    scope.#controller = this.#controller;
    scope.#waiters = this.#waiters;
    this.defer(() => scope.close());
    return scope;
  }

  /** Fires on the first failure, with it as the reason. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  fail(error: unknown): void {
    this.#controller.abort(error);
    for (const reject of this.#waiters) reject(this.signal.reason);
  }

  defer(close: () => void): void {
    if (this.#isClosed) close();
    else this.#closers.push(close);
  }

  close(): void {
    this.#isClosed = true;
    for (const close of this.#closers.splice(0).reverse()) close();
  }

  /** Waits for a callback of the caller's. What it throws ends the whole work. */
  async ask<T>(callback: () => T | Promise<T>): Promise<T> {
    try {
      this.signal.throwIfAborted();
      return await this.wait(callback());
    } catch (error) {
      this.fail(error);
      throw error;
    }
  }

  /** Waits for `work`, but not past a failure of the scope. */
  wait<T>(work: T | Promise<T>, { signal, timeout = Infinity, what }: WaitOptions = {}): Promise<T> {
    return new Promise((resolve, reject) => {
      const end = (): void => {
        clearTimeout(timer);
        forget();
        this.#waiters.delete(stop);
      };
      const stop = (error: unknown): void => {
        reject(error);
        // Later, as a signal that has fired already calls this at once.
        void Promise.resolve().then(end);
      };
      const timer = after(timeout, () => stop(new SshwireError('timeout', `${what} within ${timeout / 1000} s`)));
      const forget = onAbort(signal, stop);
      this.#waiters.add(stop);
      if (this.signal.aborted) stop(this.signal.reason);
      Promise.resolve(work).then(resolve, reject).then(end);
    });
  }
}

/** `setTimeout`, for which a time too long for it means never. Never fails. */
export function after(milliseconds: number, action: () => void): ReturnType<typeof setTimeout> | undefined {
  return milliseconds <= LONGEST_TIMER ? setTimeout(action, milliseconds) : undefined;
}

/** Hands `stop` an `aborted` error once the signal has fired, at once if it has already. It returns a function that stops listening. */
export function onAbort(signal: AbortSignal | undefined, stop: (error: SshwireError) => void): () => void {
  const listener = (): void =>
    stop(new SshwireError('aborted', 'the operation was cancelled', { cause: signal?.reason }));
  if (signal?.aborted) listener();
  else signal?.addEventListener('abort', listener, { once: true });
  return () => signal?.removeEventListener('abort', listener);
}

/** A promise with the functions that settle it. */
export interface Deferred<T> {
  readonly promise: Promise<T>;
  resolve(value: T): void;
  reject(error: unknown): void;
}

/** `Promise.withResolvers`, whose rejection no one has to be waiting for. Never fails. */
export function deferred<T = void>(): Deferred<T> {
  let settle: Omit<Deferred<T>, 'promise'> = { resolve() {}, reject() {} };
  const promise = new Promise<T>((resolve, reject) => {
    settle = { resolve, reject };
  });
  promise.catch(() => {});
  return { promise, ...settle };
}
