import type { Duplex } from 'node:stream';
import { type Conversation, type HostProof, type Reply, shown } from '@sshwire/client/internal';
import { accountOf, answerOf, describeCause, type Hop, nameOf, promptly } from '@sshwire/connect/internal';
import { type PublicKey, publicKeyCodec, type Signature, signatureCodec } from '@sshwire/keys';
import { decode, SshwireError } from '@sshwire/wire';
import { equalBytes } from '@sshwire/wire/bytes';
import { deferred } from '@sshwire/wire/stream';
import type { AnyAuthMethod, Client, ConnectConfig, NextAuthHandler } from 'ssh2';
import { Internals } from './internals.js';

const MAX_LINE_LENGTH = 8192;

/** ssh2's events and callbacks, as a conversation in which the server speaks only when asked. */
export class Session implements Conversation {
  readonly offersHostBound = false;
  readonly takesShortcuts = false;
  serverVersion = '';
  readonly #versioned = deferred();
  readonly #hop: Hop;
  readonly #internals: Internals;
  readonly #opened: Promise<Reply>;
  #host: { blob: Uint8Array; hostKey: PublicKey; signature: Signature } | undefined;
  #hasHandshake = false;
  #isLoggedIn = false;
  #query: Uint8Array = new Uint8Array();
  #next: NextAuthHandler = () => {};
  #listener: ((reply: Reply) => void) | undefined;

  constructor(client: Client, hop: Hop, config: ConnectConfig & { sock: Duplex }) {
    this.#hop = hop;
    this.#opened = new Promise((resolve) => {
      this.#listener = resolve;
    });
    // These stay, so that a later reset cannot end a program that does not listen for errors.
    client.on('error', (error) => hop.scope.fail(this.#explained(error)));
    client.on('end', () => hop.scope.fail(this.#explained())).on('close', () => hop.scope.fail(this.#explained()));
    client.once('handshake', () => {
      this.#hasHandshake = true;
    });
    client.once('ready', () => this.#hear({ type: 'success' }));
    client.once('change password', () =>
      hop.scope.fail(new SshwireError('expired', `the password has expired on ${nameOf(hop)}; change it with ssh`)),
    );
    client.on('banner', (text) =>
      hop.scope.ask(() => hop.options.onBanner?.(shown(text), accountOf(hop))).catch(() => {}),
    );
    client.connect({
      ...config,
      hostVerifier: (blob: Buffer) => this.#verify(blob),
      authHandler: (methods, isPartial, next) => {
        this.#next = next;
        this.#hear({ type: 'failure', methods: methods ?? [], isPartial });
      },
    });
    this.#watchForVersion(config.sock);
    this.#internals = new Internals(
      client,
      () => this.#internals.sendKeyRequest(this.#query),
      () => this.#hear({ type: 'key-accepted' }),
    );
  }

  get serverAlgorithms(): readonly string[] | undefined {
    return this.#internals.serverAlgorithms;
  }

  get sessionId(): Uint8Array {
    return this.#internals.sessionId;
  }

  get hostKeyBlob(): Uint8Array {
    return this.#host?.blob ?? new Uint8Array();
  }

  /** Resolves, with the host's proof, when the server is ready for a login. Nothing about the user has been sent yet. */
  async open(): Promise<HostProof> {
    await promptly(this.#hop, this.#versioned.promise);
    const { type } = await answerOf(this.#hop, this.#opened);
    if (type !== 'failure' || !this.#hasHandshake || !this.#host) throw this.#outOfTurn();
    return { hostKey: this.#host.hostKey, signature: this.#host.signature, sessionId: this.#internals.sessionId };
  }

  tryNone(): Promise<Reply> {
    return this.#try({ type: 'none', username: this.#hop.settings.user });
  }

  tryPassword(password: string): Promise<Reply> {
    return this.#try({ type: 'password', username: this.#hop.settings.user, password });
  }

  tryQuestions(): Promise<Reply> {
    return this.#try({
      type: 'keyboard-interactive',
      username: this.#hop.settings.user,
      prompt: (name, instructions, _language, prompts, finish) =>
        this.#hear({
          type: 'questions',
          name,
          instructions,
          prompts: prompts.map(({ prompt, echo = false }) => ({ prompt, echo })),
          answer: (answers) => this.#ask(() => finish([...answers])),
        }),
    });
  }

  offerKey(query: Uint8Array): Promise<Reply> {
    this.#query = query;
    return this.#try({ type: 'publickey', username: this.#hop.settings.user, key: this.#internals.standIn });
  }

  proveKey(signedRequest: Uint8Array): Promise<Reply> {
    return this.#ask(() => this.#internals.sendKeyRequest(signedRequest));
  }

  #try(method: AnyAuthMethod): Promise<Reply> {
    return this.#ask(() => this.#next(method));
  }

  #ask(send: () => void): Promise<Reply> {
    const reply = new Promise<Reply>((resolve) => {
      this.#listener = resolve;
      if (!this.#hop.scope.signal.aborted) send();
    });
    return answerOf(this.#hop, reply).catch((error) => {
      this.#hop.scope.fail(error);
      throw error;
    });
  }

  #hear(reply: Reply): void {
    const listener = this.#listener;
    this.#listener = undefined;
    this.#isLoggedIn ||= reply.type === 'success';
    if (listener) listener(reply);
    else this.#hop.scope.fail(this.#outOfTurn());
  }

  /** ssh2 has no event for the server's version line, where ConnectTimeout ends. */
  #watchForVersion(sock: Duplex): void {
    let text = '';
    const watch = (chunk: Buffer): void => {
      text = text.slice(-MAX_LINE_LENGTH) + chunk.toString('latin1');
      this.serverVersion = /^(SSH-.*?)\r?\n/m.exec(text)?.[1] ?? '';
      if (!this.serverVersion) return;
      sock.off('data', watch);
      this.#versioned.resolve();
    };
    sock.on('data', watch);
  }

  /** The key is judged later, once the host has proved that it holds it. */
  #verify(blob: Uint8Array): boolean {
    // A later key exchange must keep the key.
    if (this.#host) return equalBytes(blob, this.#host.blob);
    try {
      const hostKey = decode(publicKeyCodec, blob);
      const signature = decode(signatureCodec, this.#internals.hostSignature);
      this.#host = { blob: Uint8Array.from(blob), hostKey, signature };
      return true;
    } catch (error) {
      this.#hop.scope.fail(error);
      return false;
    }
  }

  #outOfTurn(): SshwireError {
    return new SshwireError('malformed', `${nameOf(this.#hop)} sent a message out of turn`);
  }

  #explained(cause?: Error): SshwireError {
    const [name, reason] = [nameOf(this.#hop), cause ? ` (${describeCause(cause)})` : ''];
    if (/no matching/.test(reason))
      return new SshwireError(
        'unsupported',
        `${name}, ssh_config and ssh2 have no algorithm in common${reason}; @sshwire/connect has more`,
        {
          cause,
        },
      );
    if (/signature verification failed/.test(reason))
      return new SshwireError('bad-signature', `${name} did not prove that it holds its key`, { cause });
    const step = this.#hasHandshake ? 'login' : 'key exchange';
    return new SshwireError(
      'closed',
      `the connection to ${name} ended${this.#isLoggedIn ? '' : ` during the ${step}`}${reason}`,
      { cause },
    );
  }
}
