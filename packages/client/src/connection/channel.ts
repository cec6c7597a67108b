import { outOfTurn, type Transport } from '@sshwire/transport/internal';
import { type Codec, decode, encode, SshwireError } from '@sshwire/wire';
import { type Deferred, deferred } from '@sshwire/wire/stream';
import { Inbox } from './inbox.js';
import * as messages from './messages.js';

const MEBIBYTE = 2 ** 20;
/** The window grows only while data is read, so an unread channel holds little, and a long link is still kept full. */
export const FIRST_WINDOW: number = 2 * MEBIBYTE;
const MAX_WINDOW = 16 * MEBIBYTE;
const CREDIT_STEP = MEBIBYTE / 2;
/** With 32 KiB, sshd is slow to fill a large window. */
export const MAX_INCOMING_DATA: number = 128 * 1024;
/** With its heading, the 32,768 bytes of payload that every server must take. */
const MAX_OUTGOING_DATA = 32_759;
const MAX_UINT32 = 2 ** 32 - 1;
const STDERR = 1;
export const CHANNEL_CLOSED = 'the channel has been closed';

/** The other end of a channel. */
export interface Peer {
  readonly sender: number;
  readonly window: number;
  readonly maxPacket: number;
}

/** One open channel (RFC 4254 §5), with flow control in both directions. */
export class Channel {
  readonly output: Inbox = new Inbox((length) => this.#credit(length));
  readonly errors: Inbox = new Inbox((length) => this.#credit(length));
  /** Says whether it took a request of the server's. */
  onRequest: (name: string, details: Uint8Array) => boolean = () => false;
  /** Whether the end of the connection would now count as the channel's own. */
  isFinished: () => boolean = () => false;
  hasReceivedEof = false;

  readonly #transport: Transport;
  readonly #number: number;
  readonly #maxPacket: number;
  readonly #replies: Deferred<boolean>[] = [];
  readonly #closed = deferred();
  #sendable: number;
  #receivable = FIRST_WINDOW;
  #window = FIRST_WINDOW;
  #uncredited = 0;
  #widened: Deferred<void> | undefined;
  #hasSentEof = false;
  /** Why nothing more can be sent. */
  #stop: { readonly error: unknown } | undefined;

  constructor(transport: Transport, { sender, window, maxPacket }: Peer) {
    this.#transport = transport;
    this.#number = sender;
    this.#sendable = window;
    this.#maxPacket = Math.min(maxPacket, MAX_OUTGOING_DATA);
  }

  /** Resolves when the server has closed the channel, and rejects if it was abandoned or the connection ended first. */
  get closed(): Promise<void> {
    return this.#closed.promise;
  }

  get isOpen(): boolean {
    return !this.#stop;
  }

  /** Waits for the window and for the connection. One call at a time. */
  async write(bytes: Uint8Array): Promise<void> {
    for (let rest = bytes, hasWaited = false; rest.length > 0; ) {
      if (this.#stop) throw this.#stop.error;
      if (this.#hasSentEof) throw new SshwireError('closed', 'the input has been ended');
      hasWaited = this.#sendable === 0 || !this.#transport.hasRoom(hasWaited);
      if (hasWaited) {
        await this.#change();
        continue;
      }
      const { length } = rest.subarray(0, Math.min(this.#sendable, this.#maxPacket));
      this.#sendable -= length;
      this.#transport.send(encode(messages.dataHeading, { channel: this.#number, length }), rest.subarray(0, length));
      rest = rest.subarray(length);
    }
  }

  sendEof(): void {
    if (!this.#hasSentEof) this.#send(messages.eof, {});
    this.#hasSentEof = true;
    this.#wake();
  }

  /** Sends a request that needs no reply. */
  tell(name: string, details: Uint8Array = messages.NO_DETAILS): void {
    this.#send(messages.channelRequest, { name, wantsReply: false, details });
  }

  /** Whether the server grants a request. */
  request(name: string, details: Uint8Array = messages.NO_DETAILS): Promise<boolean> {
    const reply = deferred<boolean>();
    if (this.#stop) reply.reject(this.#stop.error);
    else this.#replies.push(reply);
    this.#send(messages.channelRequest, { name, wantsReply: true, details });
    return reply.promise;
  }

  /** Closes our end. Readers, writers and `closed` get the error, if there is one, at once. */
  close(error?: unknown): void {
    this.#send(messages.close, {});
    for (const inbox of [this.output, this.errors]) inbox.discard(error);
    this.#halt(error);
    if (error !== undefined) this.#closed.reject(error);
  }

  /** The connection has ended. What has arrived can still be read. */
  lose(error: unknown): void {
    const isFinished = this.isFinished();
    for (const inbox of [this.output, this.errors]) inbox.end(isFinished ? undefined : error);
    this.#halt(error);
    if (isFinished) this.#closed.resolve();
    else this.#closed.reject(error);
  }

  receive(payload: Uint8Array): void {
    const message = payload[0] ?? 0;
    switch (message) {
      case messages.data.number:
        this.#take(decode(messages.data, payload).data, this.output);
        break;
      case messages.extendedData.number: {
        const { kind, data } = decode(messages.extendedData, payload);
        this.#take(data, kind === STDERR ? this.errors : undefined);
        break;
      }
      case messages.windowAdjust.number:
        this.#sendable += decode(messages.windowAdjust, payload).bytes;
        if (this.#sendable > MAX_UINT32)
          throw new SshwireError('malformed', "the server made a channel's window larger than 2^32-1");
        this.#wake();
        break;
      case messages.eof.number:
        this.hasReceivedEof = true;
        this.output.end();
        break;
      case messages.close.number:
        this.#send(messages.close, {});
        for (const inbox of [this.output, this.errors]) inbox.end();
        this.#halt(undefined);
        this.#closed.resolve();
        break;
      case messages.channelRequest.number: {
        const { name, wantsReply, details } = decode(messages.channelRequest, payload);
        const isTaken = this.onRequest(name, details);
        if (wantsReply) this.#send(isTaken ? messages.channelSuccess : messages.channelFailure, {});
        break;
      }
      case messages.channelSuccess.number:
      case messages.channelFailure.number:
        // Our CLOSE cancelled the requests, but their replies may have been on the way.
        if (this.#replies.length === 0 && !this.#stop) throw outOfTurn(message);
        this.#replies.shift()?.resolve(message === messages.channelSuccess.number);
        break;
      default:
        throw outOfTurn(message);
    }
  }

  #take(data: Uint8Array, inbox: Inbox | undefined): void {
    if (data.length > Math.min(this.#receivable, MAX_INCOMING_DATA))
      throw new SshwireError('limit-exceeded', "the server sent more data than the channel's window allows");
    // Old versions of OpenSSH send the last of stderr after EOF.
    if (this.hasReceivedEof && inbox === this.output)
      throw new SshwireError('malformed', 'the server sent data after its EOF');
    this.#receivable -= data.length;
    if (inbox) inbox.add(data);
    else this.#credit(data.length);
  }

  #credit(length: number): void {
    this.#uncredited += length;
    // What waits in the other inbox may leave the server less room than a whole step.
    if (this.#uncredited < Math.min(CREDIT_STEP, this.#receivable) || this.#uncredited === 0) return;
    const growth = Math.min(this.#uncredited, MAX_WINDOW - this.#window);
    const bytes = this.#uncredited + growth;
    this.#window += growth;
    this.#receivable += bytes;
    this.#uncredited = 0;
    this.#send(messages.windowAdjust, { bytes });
  }

  #send<T>(codec: Codec<T & { readonly channel: number }>, fields: T): void {
    if (!this.#stop) this.#transport.send(encode(codec, { ...fields, channel: this.#number }));
  }

  #halt(error: unknown): void {
    this.#stop ??= { error: error ?? new SshwireError('closed', CHANNEL_CLOSED) };
    for (const reply of this.#replies.splice(0)) reply.reject(this.#stop.error);
    this.#wake();
  }

  #change(): Promise<void> {
    this.#widened = deferred();
    if (!this.#transport.hasRoom()) void this.#transport.progress().then(this.#widened.resolve);
    return this.#widened.promise;
  }

  #wake(): void {
    this.#widened?.resolve();
  }
}
