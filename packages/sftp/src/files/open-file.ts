import { SshwireError } from '@sshwire/wire';
import { onAbort, Scope } from '@sshwire/wire/stream';
import { throwIfAborted } from '@sshwire/wire/support';
import type { Limits } from '../protocol/limits.js';
import * as requests from '../protocol/requests.js';
import type { Session } from '../protocol/session.js';

/** As in `node:fs`. */
export type OpenFlag = 'r' | 'r+' | 'w' | 'wx' | 'w+' | 'wx+' | 'a' | 'ax' | 'a+' | 'ax+';

export interface OpenOptions {
  /** The permissions of a new file, less the server's umask. */
  readonly mode?: number | undefined;
  /** Once it fires, the file is closed, and all that was being done with it rejects with `aborted`. */
  readonly signal?: AbortSignal | undefined;
}

const [READ, WRITE, APPEND, CREATE, TRUNCATE, EXCLUSIVE] = [1, 2, 4, 8, 16, 32];
const FLAG = /^(?:r|[wa]x?)\+?$/;
const LETTERS: Readonly<Record<string, number>> = {
  r: READ,
  w: WRITE | CREATE | TRUNCATE,
  a: WRITE | CREATE | APPEND,
  x: EXCLUSIVE,
  '+': READ | WRITE,
};

/** A handle on the server, for a file or a folder. */
export class OpenFile {
  readonly path: string;
  /** Where reading or writing goes on, unless the call says where. */
  position = 0;

  readonly #session: Session;
  readonly #handle: Uint8Array;
  readonly #scope = new Scope();
  #closing: Promise<void> | undefined;

  constructor(session: Session, path: string, handle: Uint8Array, signal?: AbortSignal) {
    this.#session = session;
    this.path = path;
    this.#handle = handle;
    this.#scope.defer(onAbort(signal, (error) => this.abandon(error)));
  }

  get limits(): Limits {
    return this.#session.limits;
  }

  async request<Fields, Result>(
    request: requests.Request<Fields & { readonly handle: Uint8Array }, Result>,
    fields: Fields,
    data?: Uint8Array,
  ): Promise<Result> {
    const { signal } = this.#scope;
    signal.throwIfAborted();
    // The server may have given the handle to another file.
    if (this.#closing) throw new SshwireError('closed', `cannot ${request.verb} ${this.path}: it has been closed`);
    return this.#scope.wait(
      this.#session.request(request, { ...fields, handle: this.#handle }, this.path, { data, signal }),
    );
  }

  /** What has been requested is still done. */
  close(): Promise<void> {
    this.#closing ??= this.#scope
      .wait(this.#session.request(requests.close, { handle: this.#handle }, this.path))
      .then(() => {})
      .finally(() => this.#scope.close());
    return this.#closing;
  }

  /** Fails what is under way, and closes the file without waiting for the server. */
  abandon(error: unknown): void {
    this.#scope.fail(error);
    this.close().catch(() => {});
  }

  /** Closes the file after `work`, whatever comes of it. */
  async closeAfter<T>(work: () => Promise<T>): Promise<T> {
    try {
      const result = await work();
      await this.close();
      return result;
    } catch (error) {
      this.abandon(error);
      throw error;
    }
  }
}

export async function openFile(
  session: Session,
  path: string,
  flag: OpenFlag,
  options: OpenOptions,
): Promise<OpenFile> {
  const { mode, signal } = options;
  if (!FLAG.test(flag))
    throw new SshwireError('invalid-argument', 'the flag must be r, w, wx, a or ax, with or without a + after it');
  throwIfAborted(signal);
  const flags = [...flag].reduce((bits, letter) => bits | (LETTERS[letter] ?? 0), 0);
  const opening = session.request(requests.open, { path, flags, attributes: { mode } }, path).then(async (handle) => {
    const file = new OpenFile(session, path, handle, signal);
    try {
      // Some servers ignore the flag, and write where they are told to.
      if (flags & APPEND) file.position = (await file.request(requests.fstat, {})).size ?? 0;
      return file;
    } catch (error) {
      file.abandon(error);
      throw error;
    }
  });
  return new Scope().wait(opening, { signal });
}
