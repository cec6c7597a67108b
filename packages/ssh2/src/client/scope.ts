import { SshwireError } from '@sshwire/wire';

/** What one call has opened, and the first reason why it cannot go on. */
export class Scope {
  readonly #controller: AbortController;
  readonly #closers: (() => void)[] = [];
  #isClosed = false;

  constructor(controller: AbortController = new AbortController()) {
    this.#controller = controller;
  }

  /** A scope that fails with this one, but can be closed sooner. */
  inner(): Scope {
    const scope = new Scope(this.#controller);
    this.defer(() => scope.close());
    return scope;
  }

  /** Fires on the first failure, with it as the reason. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  fail(error: unknown): void {
    this.#controller.abort(error);
  }

  defer(close: () => void): void {
    if (this.#isClosed) close();
    else this.#closers.push(close);
  }

  close(): void {
    this.#isClosed = true;
    for (const close of this.#closers.splice(0).reverse()) close();
  }

  /** Waits for a callback of the caller's. What it throws ends the whole call. */
  async ask<T>(callback: () => T | Promise<T>): Promise<T> {
    try {
      this.signal.throwIfAborted();
      return await this.wait(callback());
    } catch (error) {
      this.fail(error);
      throw error;
    }
  }

  /** Waits for `work`, but not past a failure or its time limit. */
  async wait<T>(work: T | Promise<T>, limit?: { readonly seconds: number; readonly what: string }): Promise<T> {
    const { signal } = this;
    let timer: NodeJS.Timeout | undefined;
    let stop = (): void => {};
    const stopped = new Promise<never>((_, reject) => {
      stop = () => reject(signal.reason);
      if (signal.aborted) stop();
      if (!limit) return;
      const expire = (): void => reject(new SshwireError('timeout', `${limit.what} within ${limit.seconds} s`));
      timer = setTimeout(expire, Math.min(limit.seconds * 1000, 2 ** 31 - 1));
    });
    signal.addEventListener('abort', stop);
    try {
      return await Promise.race([stopped, work]);
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', stop);
    }
  }
}
