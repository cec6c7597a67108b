import { decode, encode, SshwireError } from '@sshwire/wire';
import { equalBytes } from '@sshwire/wire/bytes';
import type { Algorithms } from './algorithms.js';
import type { Keys } from './ciphers/table.js';
import { deriveKeys, exchangeHashOf } from './kex/derive.js';
import type { Outcome } from './kex/exchange.js';
import { type HostProof, proofOf } from './kex/host-key.js';
import { type Negotiated, negotiate, offerOf, offersStrictExchange } from './kex/negotiate.js';
import { extInfoCodec, type KexInit, kexInitCodec, newKeysCodec } from './messages.js';
import type { PacketReader } from './packets/reader.js';
import type { PacketWriter } from './packets/writer.js';
import type { State } from './state.js';

type Exchanging = Omit<Extract<State, { name: 'exchanging' }>, 'answer'>;

/** What the first exchange settled. */
export interface Session {
  readonly proof: HostProof;
  /** The host's key as it came, which signatures cover. */
  readonly hostKeyBlob: Uint8Array;
  readonly algorithms: Negotiated;
  readonly offeredHostKeys: readonly string[];
}

/** Runs the first key exchange and each later one, and gives the reader and the writer their keys. */
export class KeyExchanges {
  state: State = { name: 'established' };
  /** No keys have been agreed on yet. */
  isFirst = true;
  isStrict = false;
  session: Session | undefined;
  /** The client's and the server's version lines. */
  readonly versions: Uint8Array[] = [];
  #algorithms: Algorithms;
  #firstOffer: KexInit | undefined;
  readonly #reader: PacketReader;
  readonly #writer: PacketWriter;

  constructor(algorithms: Algorithms, reader: PacketReader, writer: PacketWriter) {
    this.#algorithms = algorithms;
    this.#reader = reader;
    this.#writer = writer;
  }

  offer(): void {
    const offer = encode(kexInitCodec, offerOf(this.#algorithms, this.isFirst));
    this.#writer.send([offer]);
    this.state = { name: 'offered', offer };
  }

  /** Takes a message of the exchange that the state accepts. Our own offer must be out. */
  receive(payload: Uint8Array, sequence: number): void {
    const { state } = this;
    switch (state.name) {
      case 'offered':
        this.#begin(state.offer, payload, sequence);
        break;
      case 'exchanging':
        if (state.dropsGuess) this.state = { ...state, dropsGuess: false };
        else this.#advance(state, payload);
        break;
      case 'switching':
        decode(newKeysCodec, payload);
        this.#reader.cipher = state.incoming;
        if (this.isStrict) this.#reader.sequence = 0;
        this.isFirst = false;
        this.state = { name: 'established' };
    }
  }

  #begin(offer: Uint8Array, payload: Uint8Array, sequence: number): void {
    const theirs = decode(kexInitCodec, payload);
    if (this.isFirst) {
      this.isStrict = offersStrictExchange(theirs);
      this.#firstOffer = theirs;
      if (this.isStrict && sequence !== 0)
        throw new SshwireError(
          'malformed',
          'the server offers strict key exchange, but a message came before its offer',
        );
    }
    const ours = this.#algorithms;
    const choice = negotiate(ours, theirs);
    const dropsGuess = theirs.guessFollows && (theirs.kex[0] !== ours.kex[0] || theirs.hostKey[0] !== ours.hostKey[0]);
    this.#advance(
      { name: 'exchanging', choice, offers: [offer, payload], exchange: choice.method.start(), dropsGuess },
      payload,
    );
  }

  #advance(state: Exchanging, answer: Uint8Array): void {
    const step = state.exchange.next(answer);
    if (step.done) {
      this.#finish(state, step.value);
    } else {
      this.#writer.send([step.value.payload]);
      this.state = { ...state, answer: step.value.answer };
    }
  }

  #finish({ choice, offers }: Exchanging, outcome: Outcome): void {
    const { method, names } = choice;
    const exchangeHash = exchangeHashOf(method.hash, [...this.versions, ...offers], outcome);
    const proof = proofOf(outcome, exchangeHash, names.hostKey);
    this.session ??= {
      proof,
      hostKeyBlob: outcome.hostKey,
      algorithms: names,
      offeredHostKeys: this.#firstOffer?.hostKey ?? [],
    };
    if (!equalBytes(outcome.hostKey, this.session.hostKeyBlob))
      throw new SshwireError('host-key-changed', 'the host showed another key when the session keys were renewed');
    this.#algorithms = { ...this.#algorithms, hostKey: [names.hostKey] };

    const { sessionId } = this.session.proof;
    const keys = (isOutgoing: boolean): Keys =>
      deriveKeys(method.hash, outcome.secret, exchangeHash, sessionId, isOutgoing);
    this.#writer.send([encode(newKeysCodec, {})]);
    this.#writer.cipher = choice.toServer(keys(true));
    if (this.isStrict) this.#writer.sequence = 0;
    this.state = { name: 'switching', incoming: choice.toClient(keys(false)) };
    outcome.secret.fill(0);
    // The server then says which algorithms it takes from this user.
    if (this.isFirst && this.#firstOffer?.kex.includes('ext-info-s'))
      this.#writer.send([encode(extInfoCodec, [{ name: 'ext-info-in-auth@openssh.com', value: '0' }])]);
  }
}
