import type { Duplex } from 'node:stream';
import { type PublicKey, publicKeyCodec, type Signature, signatureCodec } from '@sshwire/keys';
import { decode, SshwireError } from '@sshwire/wire';
import { equalBytes } from '@sshwire/wire/bytes';
import type { AnyAuthMethod, Client, ConnectConfig, NextAuthHandler, Prompt } from 'ssh2';
import { describeCause } from './causes.js';
import { answerOf, type Hop, nameOf } from './hop.js';
import { Internals } from './internals.js';

/** The host's signature over the session's ID. */
export interface HostProof {
  readonly hostKey: PublicKey;
  readonly sessionId: Uint8Array;
  readonly signature: Signature;
}

/** What the server says to a request. */
export type Reply =
  | { readonly type: 'success' | 'key-accepted' }
  | { readonly type: 'failure'; readonly methods: readonly string[]; readonly isPartial: boolean }
  | {
      readonly type: 'questions';
      readonly name: string;
      readonly instructions: string;
      readonly prompts: readonly Prompt[];
      answer(answers: readonly string[]): Promise<Reply>;
    };

/** ssh2's events and callbacks, as a conversation in which the server speaks only when asked. */
export class Session {
  readonly #hop: Hop;
  readonly #internals: Internals;
  readonly #opened: Promise<Reply>;
  #host: { blob: Uint8Array; hostKey: PublicKey; signature: Signature } | undefined;
  #hasHandshake = false;
  #isLoggedIn = false;
  #query: Uint8Array = new Uint8Array();
  #next: NextAuthHandler = () => {};
  #listener: ((reply: Reply) => void) | undefined;

  /** `screen` throws to refuse the host's key. */
  constructor(client: Client, hop: Hop, config: ConnectConfig & { sock: Duplex }, screen: (key: PublicKey) => void) {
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
    client.connect({
      ...config,
      hostVerifier: (blob: Buffer) => this.#verify(blob, screen),
      authHandler: (methods, isPartial, next) => {
        this.#next = next;
        this.#hear({ type: 'failure', methods: methods ?? [], isPartial });
      },
    });
    this.#internals = new Internals(
      client,
      () => this.#internals.sendKeyRequest(this.#query),
      () => this.#hear({ type: 'key-accepted' }),
    );
  }

  get serverAlgorithms(): readonly string[] | undefined {
    return this.#internals.serverAlgorithms;
  }

  /** Resolves, with the host's proof, when the server is ready for a login. */
  async open(): Promise<HostProof> {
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
          prompts,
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

  #verify(blob: Uint8Array, screen: (key: PublicKey) => void): boolean {
    // A later key exchange must keep the key.
    if (this.#host) return equalBytes(blob, this.#host.blob);
    try {
      const hostKey = decode(publicKeyCodec, blob);
      screen(hostKey);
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
      return new SshwireError('unsupported', `${name}, ssh_config and ssh2 have no algorithm in common${reason}`, {
        cause,
      });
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
