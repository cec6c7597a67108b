import { outOfTurn, type Transport } from '@sshwire/transport/internal';
import { decode, encode, Reader, SshwireError } from '@sshwire/wire';
import { deferred } from '@sshwire/wire/stream';
import { throwIfAborted } from '@sshwire/wire/support';
import { Channel, FIRST_WINDOW, MAX_INCOMING_DATA, type Peer } from './channel.js';
import * as messages from './messages.js';

/** A channel that the server wants to open. It must be answered once. */
export interface Offer {
  readonly type: string;
  readonly details: Uint8Array;
  accept(): Channel;
  refuse(): void;
}

/** A channel that we have asked for. */
interface Opening {
  confirm(channel: Channel): void;
  refuse(reason: string): void;
}

const SIZES = { window: FIRST_WINDOW, maxPacket: MAX_INCOMING_DATA };
const PROHIBITED = 1;
const REASONS = ['', 'it is not allowed', 'it failed', 'the type is unknown', 'the server lacks resources'];
const MAX_SHOWN_LENGTH = 200;
const [FIRST_OF_LOGIN, FIRST_OF_CONNECTION] = [50, 80];

/** Channels and global requests over a transport that is logged in (RFC 4254). */
export class Connection {
  readonly transport: Transport;
  /** Each says whether it takes on an offer. One that none takes is refused, and leaves no state. */
  readonly takers: Set<(offer: Offer) => boolean> = new Set();
  /** How many channels the server has closed. */
  closedCount = 0;
  readonly #channels = new Map<number, Channel>();
  readonly #openings = new Map<number, Opening>();
  readonly #replies: ((details: Uint8Array | undefined) => void)[] = [];
  /** Numbers are not used again, so a late message cannot reach a newer channel. */
  #nextNumber = 0;

  constructor(transport: Transport) {
    this.transport = transport;
    transport.scope.defer(() => {
      for (const channel of this.#channels.values()) channel.lose(transport.scope.signal.reason);
      this.#channels.clear();
    });
  }

  /** Takes over from the login. */
  start(): void {
    this.transport.onMessage = (payload) => this.#receive(payload);
    this.transport.allowRekeying();
  }

  /**
   * Opens a channel. `prepare` runs before any message for it is handled. A refusal is `unavailable`.
   *
   * @param what What the error says that the server refused.
   */
  async open<T>(
    type: string,
    details: Uint8Array,
    what: string,
    signal: AbortSignal | undefined,
    prepare: (channel: Channel) => T,
  ): Promise<T> {
    throwIfAborted(signal);
    const { promise, resolve, reject } = deferred<T>();
    const sender = this.#nextNumber++;
    this.#openings.set(sender, {
      confirm: (channel) => (signal?.aborted ? channel.close() : resolve(prepare(channel))),
      refuse: (reason) => reject(new SshwireError('unavailable', `the server refused ${what}: ${reason}`)),
    });
    this.transport.send(encode(messages.open, { type, sender, ...SIZES, details }));
    return this.transport.scope.wait(promise, { signal });
  }

  /** `onReply` is given the details of a success, or nothing for a failure, before any later message is handled. */
  request(name: string, details: Uint8Array, onReply?: (details: Uint8Array | undefined) => void): void {
    this.transport.send(encode(messages.globalRequest, { name, wantsReply: onReply !== undefined, details }));
    if (onReply) this.#replies.push(onReply);
  }

  #receive(payload: Uint8Array): boolean {
    const message = payload[0] ?? 0;
    if (message >= messages.confirmation.number && message <= messages.channelFailure.number) {
      this.#receiveForChannel(message, payload);
    } else if (message === messages.open.number) {
      this.#consider(decode(messages.open, payload));
    } else if (message === messages.globalRequest.number) {
      if (decode(messages.globalRequest, payload).wantsReply) this.transport.send(encode(messages.globalFailure, {}));
    } else if (message === messages.globalSuccess.number || message === messages.globalFailure.number) {
      const onReply = this.#replies.shift();
      if (!onReply) throw outOfTurn(message);
      onReply(message === messages.globalSuccess.number ? payload.subarray(1) : undefined);
    } else {
      if (message >= FIRST_OF_LOGIN && message < FIRST_OF_CONNECTION) throw outOfTurn(message);
      return false;
    }
    return true;
  }

  #receiveForChannel(message: number, payload: Uint8Array): void {
    const number = new Reader(payload.subarray(1)).readUint32();
    const channel = this.#channels.get(number);
    const opening = this.#openings.get(number);
    if (channel) {
      if (message === messages.close.number) this.closedCount += Number(this.#channels.delete(number));
      channel.receive(payload);
    } else if (opening && message === messages.confirmation.number) {
      this.#openings.delete(number);
      opening.confirm(this.#add(number, decode(messages.confirmation, payload)));
    } else if (opening && message === messages.refusal.number) {
      this.#openings.delete(number);
      const { reason, description } = decode(messages.refusal, payload);
      opening.refuse(`${REASONS[reason] || `reason ${reason}`} (${description.slice(0, MAX_SHOWN_LENGTH)})`);
    } else {
      throw new SshwireError('malformed', `the server sent message ${message} for a channel that is not open`);
    }
  }

  #consider({ type, details, ...peer }: Peer & { type: string; details: Uint8Array }): void {
    requireUsable(peer);
    const offer: Offer = {
      type,
      details,
      accept: () => {
        const sender = this.#nextNumber++;
        this.transport.send(
          encode(messages.confirmation, { channel: peer.sender, sender, ...SIZES, details: messages.NO_DETAILS }),
        );
        return this.#add(sender, peer);
      },
      refuse: () =>
        this.transport.send(
          encode(messages.refusal, {
            channel: peer.sender,
            reason: PROHIBITED,
            description: '',
            language: new Uint8Array(4),
          }),
        ),
    };
    if (![...this.takers].some((take) => take(offer))) offer.refuse();
  }

  #add(number: number, peer: Peer): Channel {
    const channel = new Channel(this.transport, requireUsable(peer));
    const { signal } = this.transport.scope;
    if (signal.aborted) channel.lose(signal.reason);
    else this.#channels.set(number, channel);
    return channel;
  }
}

function requireUsable(peer: Peer): Peer {
  if (peer.maxPacket > 0) return peer;
  throw new SshwireError('malformed', "the server's channel takes packets of no bytes");
}
