import { decode, encode, Reader, SshwireError, sshText } from '@sshwire/wire';
import { concatBytes } from '@sshwire/wire/bytes';
import { type Channel, deferred } from '@sshwire/wire/stream';
import { attempt } from '@sshwire/wire/support';
import { during, failureOf } from './failures.js';
import { DEFAULT_LIMITS, type Limits } from './limits.js';
import { type Outgoing, outboxOf } from './outbox.js';
import { splitPackets } from './packets.js';
import * as replies from './replies.js';
import { EXTENDED, heading, INIT, type Request } from './requests.js';

const VERSION = 3;
const OK = 0;
const EOF = 1;
const TYPE_AND_ID = 5;

interface Pending {
  /** Throws if the reply breaks the protocol. */
  take(type: number, body: Reader): void;
  fail(error: unknown): void;
}

export interface RequestOptions {
  readonly data?: Uint8Array | undefined;
  /** Once it has fired, the request is not sent any more. */
  readonly signal?: AbortSignal;
}

/** Sends requests, and matches the replies to them in whatever order they come. */
export class Session {
  limits: Limits = DEFAULT_LIMITS;
  /** The names of the extensions that the server offers. Nothing until it has answered. */
  extensions: readonly string[] | undefined;

  readonly #channel: Channel;
  readonly #send: (packet: Outgoing) => void;
  readonly #pending = new Map<number, Pending>();
  readonly #greeted = deferred();
  #nextId = 0;
  #failure: SshwireError | undefined;

  constructor(channel: Channel) {
    this.#channel = channel;
    this.#send = outboxOf(channel, (error) => this.end(error));
  }

  /** Resolves when the server has agreed on the version. */
  start(): Promise<void> {
    const ended = (): SshwireError =>
      new SshwireError('closed', this.extensions ? 'the connection has ended' : 'the SFTP server did not start');
    this.#channel.pump(splitPackets((packet) => this.#receive(packet))).then(
      () => this.end(ended()),
      (error) => this.end(error),
    );
    this.#send({ head: encode(heading, { length: TYPE_AND_ID, type: INIT, id: VERSION }) });
    return this.#greeted.promise;
  }

  offers({ type }: { readonly type: number | string }): boolean {
    return typeof type === 'number' || this.extensions?.includes(type) === true;
  }

  /** `subject` is the path that an error names. */
  request<Fields, Result>(
    request: Request<Fields, Result>,
    fields: NoInfer<Fields>,
    subject: string,
    { data, signal }: RequestOptions = {},
  ): Promise<Result> {
    return new Promise((resolve, reject) => {
      const fail = (error: unknown): void => reject(during(request.verb, subject, error));
      const id = this.#freeId();
      const head = this.#failure ?? attempt(() => this.#encode(request, fields, id, data?.length ?? 0));
      if (head instanceof SshwireError) return fail(head);
      this.#pending.set(id, { take: (type, body) => settle(request, type, body, resolve, fail), fail });
      const isWanted = (): boolean => {
        if (signal?.aborted && this.#pending.delete(id)) reject(signal.reason);
        return this.#pending.has(id);
      };
      this.#send({ head, data, isWanted });
    });
  }

  /** Closes the stream. Every call, pending or later, fails with the first reason. */
  end(error: unknown): void {
    if (this.#failure) return;
    this.#failure = error instanceof SshwireError ? error : lost(error);
    this.#greeted.reject(this.#failure);
    for (const { fail } of this.#pending.values()) fail(this.#failure);
    this.#pending.clear();
    this.#channel.close();
  }

  #freeId(): number {
    do this.#nextId = (this.#nextId + 1) >>> 0;
    while (this.#pending.has(this.#nextId));
    return this.#nextId;
  }

  #encode<Fields>(request: Request<Fields, unknown>, fields: Fields, id: number, dataLength: number): Uint8Array {
    const { type } = request;
    if (!this.offers(request)) throw new SshwireError('unsupported', `the server does not offer ${type}`);
    const body = attempt(() => encode(request.fields, fields));
    if (body instanceof SshwireError) throw new SshwireError('invalid-argument', body.message);
    const name = typeof type === 'string' ? encode(sshText, type) : new Uint8Array();
    const length = TYPE_AND_ID + name.length + body.length + dataLength;
    // OpenSSH would exit.
    if (length > this.limits.packet) throw new SshwireError('limit-exceeded', 'the request is too long for the server');
    return concatBytes(encode(heading, { length, type: typeof type === 'string' ? EXTENDED : type, id }), name, body);
  }

  #receive(packet: Uint8Array): void {
    if (this.#failure) return;
    const fault = attempt(() => {
      const { type, id, body } = decode(replies.packet, packet);
      if (!this.extensions) return this.#takeVersion(type, id, new Reader(body));
      const pending = this.#pending.get(id);
      if (!pending) throw new SshwireError('malformed', 'it answers no request');
      pending.take(type, new Reader(body));
      this.#pending.delete(id);
    });
    if (fault?.code === 'unsupported') throw fault;
    if (fault) throw new SshwireError('malformed', `the server sent a bad reply: ${fault.message}`);
  }

  #takeVersion(type: number, version: number, body: Reader): undefined {
    if (type !== replies.version.type) throw unexpected(type);
    if (version !== VERSION) throw new SshwireError('unsupported', `the server speaks SFTP ${version}, not ${VERSION}`);
    this.extensions = replies.version.codec.read(body).map(({ name }) => name);
    this.#greeted.resolve();
  }
}

function settle<Result>(
  { reply, atEnd, likelyCause }: Omit<Request<never, Result>, 'fields'>,
  type: number,
  body: Reader,
  resolve: (result: Result) => void,
  fail: (error: SshwireError) => void,
): void {
  const status = type === replies.status.type ? replies.status.codec.read(body) : undefined;
  body.offset = 0;
  if (status?.code === EOF && atEnd !== undefined) resolve(atEnd);
  else if (status && status.code !== OK) fail(failureOf(status, likelyCause));
  else if (type === reply.type) resolve(reply.codec.read(body));
  else throw unexpected(type);
}

function unexpected(type: number): SshwireError {
  return new SshwireError('malformed', `message ${type} does not fit the request`);
}

function lost(cause: unknown): SshwireError {
  return new SshwireError('closed', `the connection has ended${cause instanceof Error ? `: ${cause.message}` : ''}`, {
    cause,
  });
}
