import { decode, encode, SshwireError } from '@sshwire/wire';
import { concatBytes, decodeText, encodeText, isBytes } from '@sshwire/wire/bytes';
import { after, type ByteStream, type Channel, channelOf, type Deferred, deferred, Scope } from '@sshwire/wire/stream';
import { type Algorithms, chosenAlgorithms } from './algorithms.js';
import { KeyExchanges, type Session } from './key-exchanges.js';
import { disconnectCodec, extInfoCodec, unimplementedCodec } from './messages.js';
import type { TransportOptions } from './options.js';
import { PacketReader } from './packets/reader.js';
import { VersionReader } from './packets/version.js';
import { PACKET_OVERHEAD, PacketWriter } from './packets/writer.js';
import { accepts, DEBUG, DISCONNECT, EXT_INFO, isOfExchange, outOfTurn } from './state.js';

const VERSION = 'SSH-2.0-sshwire';
const MEBIBYTE = 2 ** 20;
/** Data waits above the first. Replies cannot wait, so above the second the connection ends. */
const [ROOM, MAX_BACKLOG] = [MEBIBYTE, 16 * MEBIBYTE];
/** Far fewer packets than their numbers, which are also nonces, can count. */
const MAX_BYTES_PER_KEY = 16 * 1024 * MEBIBYTE;
/** About what a packet adds to its payload. */
const FRAMING = 32;
const MAX_PAYLOAD = 256 * 1024 - FRAMING;
const FAREWELL_MILLISECONDS = 1000;
const BY_APPLICATION = 11;
const MAX_SHOWN_LENGTH = 500;

/** An encrypted stream of messages to a server (RFC 4253). It proves that the host holds its key, but does not judge that key. */
export class Transport {
  /** It fails with the reason why the connection ended, and is closed then. */
  readonly scope: Scope = new Scope();
  readonly algorithms: Algorithms;
  readonly timeout: number;
  readonly extensions: Map<string, string> = new Map();
  /** Takes each message of the layers above, and says whether it knows it. What it throws ends the connection. */
  onMessage: (payload: Uint8Array) => boolean = ([message = 0]) => {
    throw outOfTurn(message);
  };
  onVersion: () => void = () => {};
  serverVersion = '';
  /** When the last byte came, by `performance.now()`. */
  lastHeard = 0;
  /** The server ended the connection with a message, so nothing before that was cut off. */
  wasDisconnected = false;

  readonly #channel: Channel;
  readonly #reader = new PacketReader((payload, sequence) => this.#receive(payload, sequence));
  readonly #writer: PacketWriter;
  readonly #exchanges: KeyExchanges;
  readonly #rekey: { readonly bytes: number; readonly interval: number };
  readonly #opened = deferred<Session>();
  readonly #extended = deferred();
  #versionReader: VersionReader | undefined = new VersionReader();
  /** What is sent during a key exchange waits here. */
  #held: Uint8Array[] = [];
  #heldLength = 0;
  #progress: Deferred<void> | undefined;
  #traffic = { sent: 0, received: 0 };
  #mayRekey = false;
  #timer: ReturnType<typeof after>;

  constructor(stream: ByteStream, { algorithms, timeout = 120_000, rekey = {} }: TransportOptions) {
    this.algorithms = chosenAlgorithms(algorithms);
    this.timeout = timeout;
    this.#rekey = {
      bytes: Math.min(rekey.bytes ?? 1024 * MEBIBYTE, MAX_BYTES_PER_KEY),
      interval: rekey.interval ?? 3_600_000,
    };
    this.#channel = channelOf(stream);
    // Nagle's algorithm would hold back each small packet for a round trip.
    Reflect.get(stream, 'setNoDelay')?.call(stream, true);
    this.#writer = new PacketWriter({
      write: this.#channel.write,
      onProgress: () => this.#wakeWriters(),
      // What the server said before it hung up is still on its way, and says more.
      onError: (cause) => {
        const timer = after(FAREWELL_MILLISECONDS, () => this.#lose(cause));
        this.scope.defer(() => clearTimeout(timer));
      },
    });
    this.#exchanges = new KeyExchanges(this.algorithms, this.#reader, this.#writer);
    this.scope.signal.addEventListener('abort', () => {
      clearTimeout(this.#timer);
      this.#wakeWriters();
      this.#channel.close();
      this.scope.close();
    });
  }

  /** Runs the first key exchange. */
  open(): Promise<Session> {
    this.#exchanges.versions.push(encodeText(VERSION));
    this.#writer.sendRaw([encodeText(`${VERSION}\r\n`)], VERSION.length);
    this.#startExchange();
    this.#channel
      .pump((chunk) => this.#read(chunk))
      .then(
        () => this.#lose(),
        (cause) => this.#lose(cause),
      );
    return this.scope.wait(this.#opened.promise);
  }

  /** Resolves when the server has listed its extensions, which it may never do. */
  get extended(): Promise<void> {
    return this.#extended.promise;
  }

  /** Servers refuse a new key exchange until the login is over. */
  allowRekeying(): void {
    this.#mayRekey = true;
    if (this.#exchanges.state.name === 'established') this.#scheduleExchange();
  }

  /** Sends one message, which may come in parts. Once the connection has ended, it does nothing. One that is too long is `limit-exceeded`. */
  send(...parts: Uint8Array[]): void {
    if (this.scope.signal.aborted) return;
    const length = parts.reduce((sum, part) => sum + part.length, 0);
    if (length > MAX_PAYLOAD)
      throw new SshwireError('limit-exceeded', 'a name, path or answer is longer than servers take');
    if (this.#exchanges.state.name === 'established') {
      this.#writer.send(parts);
      this.#count('sent', length);
    } else {
      this.#held.push(concatBytes(...parts));
      this.#heldLength += length + PACKET_OVERHEAD;
    }
    if (this.#writer.backlog + this.#heldLength > MAX_BACKLOG)
      this.scope.fail(
        new SshwireError('limit-exceeded', 'the server is not reading, and 16 MiB of messages wait for it'),
      );
  }

  /** Whether bulk data may be sent now. If not, wait for `progress`. One that has waited gets a turn, even if another was quicker. */
  hasRoom(hasWaited = false): boolean {
    return this.#exchanges.state.name === 'established' && this.#writer.backlog < (hasWaited ? 2 * ROOM : ROOM);
  }

  /** Resolves when more has been sent, or the connection has ended. */
  progress(): Promise<void> {
    this.#progress ??= deferred();
    return this.#progress.promise;
  }

  /** Says goodbye, gives what is unsent a second to leave, and closes the stream. */
  async close(): Promise<void> {
    this.send(encode(disconnectCodec, { reason: BY_APPLICATION, description: '', language: new Uint8Array(4) }));
    const end = (): void => this.scope.fail(new SshwireError('closed', 'the client was closed'));
    const timer = after(FAREWELL_MILLISECONDS, end);
    while (this.#writer.backlog + this.#heldLength > 0 && !this.scope.signal.aborted) await this.progress();
    clearTimeout(timer);
    end();
  }

  #read(chunk: Uint8Array): Promise<void> | undefined {
    const fail = (error: unknown): undefined => void this.scope.fail(error);
    try {
      if (!isBytes(chunk)) throw new SshwireError('invalid-argument', 'the stream must carry bytes, not text');
      this.lastHeard = performance.now();
      // A Buffer's slice() would not copy.
      return this.#reader
        .read(this.#afterVersion(new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.length)))
        ?.catch(fail);
    } catch (error) {
      return fail(error);
    }
  }

  #afterVersion(chunk: Uint8Array): Uint8Array {
    if (!this.#versionReader) return chunk;
    const found = this.#versionReader.read(chunk);
    if (!found) return new Uint8Array();
    this.#versionReader = undefined;
    this.#exchanges.versions.push(found.version);
    this.serverVersion = decodeText(found.version);
    this.onVersion();
    return found.rest;
  }

  #receive(payload: Uint8Array, sequence: number): void {
    this.scope.signal.throwIfAborted();
    const message = payload[0] ?? 0;
    if (!accepts(this.#exchanges.state, message, this.#exchanges)) throw outOfTurn(message);
    if (message === DISCONNECT) throw this.#disconnection(payload);
    if (isOfExchange(message)) {
      this.#continueExchange(payload, sequence);
      return;
    }
    if (message === EXT_INFO) this.#extend(payload);
    else if ((message === 0 || message > DEBUG) && !this.onMessage(payload))
      this.send(encode(unimplementedCodec, { sequence }));
    this.#count('received', payload.length);
  }

  #extend(payload: Uint8Array): void {
    // After the login they mean nothing.
    if (this.#mayRekey) return;
    for (const { name, value } of decode(extInfoCodec, payload)) {
      if (['server-sig-algs', 'publickey-hostbound@openssh.com', 'agent-forward'].includes(name))
        this.extensions.set(name, value);
    }
    this.#extended.resolve();
  }

  #count(direction: 'sent' | 'received', length: number): void {
    this.#traffic[direction] += length + FRAMING;
    if (this.#mayRekey && this.#traffic[direction] >= this.#rekey.bytes) this.#startExchange();
  }

  #startExchange(): void {
    if (this.#exchanges.state.name !== 'established' || this.scope.signal.aborted) return;
    this.#exchanges.offer();
    this.#restartTimer(this.timeout, () =>
      this.scope.fail(
        new SshwireError(
          'timeout',
          `the server did not finish the key exchange within ${this.timeout / 1000} s${this.#greeting()}`,
        ),
      ),
    );
  }

  #continueExchange(payload: Uint8Array, sequence: number): void {
    this.#startExchange();
    this.#exchanges.receive(payload, sequence);
    const { state, session } = this.#exchanges;
    if (state.name !== 'established' || !session) return;
    this.#traffic = { sent: 0, received: 0 };
    this.#scheduleExchange();
    for (const held of this.#held.splice(0)) this.#writer.send([held]);
    this.#heldLength = 0;
    this.#wakeWriters();
    this.#opened.resolve(session);
  }

  #scheduleExchange(): void {
    this.#restartTimer(this.#mayRekey ? this.#rekey.interval : Infinity, () => this.#startExchange());
  }

  #restartTimer(milliseconds: number, action: () => void): void {
    clearTimeout(this.#timer);
    if (!this.scope.signal.aborted) this.#timer = after(milliseconds, action);
  }

  #wakeWriters(): void {
    this.#progress?.resolve();
    this.#progress = undefined;
  }

  #disconnection(payload: Uint8Array): SshwireError {
    const { reason, description } = decode(disconnectCodec, payload);
    this.wasDisconnected = true;
    return new SshwireError(
      'closed',
      `the server disconnected: ${description.slice(0, MAX_SHOWN_LENGTH)} (reason ${reason})`,
    );
  }

  #lose(cause?: unknown): void {
    const step = this.#exchanges.isFirst ? ' during the key exchange' : '';
    // Where a host has several addresses, Node's error has only a code.
    const { reason, message, code } = Object(cause);
    const why = cause === undefined ? '' : ` (${reason || message || code || cause})`;
    this.scope.fail(new SshwireError('closed', `the connection ended${step}${why}${this.#greeting()}`, { cause }));
  }

  #greeting(): string {
    return this.#versionReader?.greeting
      ? `; in place of an SSH version, the server said "${this.#versionReader.greeting}"`
      : '';
  }
}
