import { decode, requireOptions, SshwireError } from '@sshwire/wire';
import { type ByteStream, channelOf } from '../channel.js';
import { encodeFrame, readFrames } from '../framing.js';
import { type Request, requestCodec } from '../messages/requests.js';
import { responseCodec } from '../messages/responses.js';
import { answer, type ConnectionState, failureFor } from './answer.js';
import type { AgentConnection, AgentHandler } from './handler.js';

export interface ServerOptions {
  /** Told why a request was refused or a connection dropped, which the protocol cannot tell the client. */
  readonly onError?: ((error: unknown, connection: AgentConnection) => void) | undefined;
}

/** Speaks the agent protocol for a handler. It verifies session bindings itself. */
export class AgentServer {
  readonly #handler: AgentHandler;
  readonly #options: ServerOptions;
  #connectionCount = 0;

  /** A handler without `list` and `sign` is `invalid-argument`. */
  constructor(handler: AgentHandler, options: ServerOptions = {}) {
    if (typeof handler?.list !== 'function' || typeof handler.sign !== 'function') {
      throw new SshwireError('invalid-argument', 'a handler needs list and sign; MemoryAgent is one');
    }
    this.#handler = handler;
    this.#options = requireOptions(options);
  }

  /**
   * Answers one client, a request at a time, until it leaves. A bad request gets a failure, and a bad frame ends the
   * connection. Nothing that a client does makes it reject.
   */
  async serve(stream: ByteStream): Promise<void> {
    const channel = channelOf(stream);
    const connection: ConnectionState = { id: ++this.#connectionCount, bindings: [], hasTriedBinding: false };
    try {
      for await (const frame of readFrames(channel.chunks)) await channel.write(await this.#reply(frame, connection));
    } catch (error) {
      this.#options.onError?.(error, connection);
    } finally {
      channel.close();
    }
  }

  async #reply(frame: Uint8Array, connection: ConnectionState): Promise<Uint8Array> {
    let request: Request | undefined;
    try {
      request = decode(requestCodec, frame);
      return encodeFrame(responseCodec, await answer(request, this.#handler, connection));
    } catch (error) {
      if (request?.type === 'add' || request?.type === 'add-constrained') request.key.destroy();
      this.#options.onError?.(error, connection);
      return encodeFrame(responseCodec, failureFor(request));
    } finally {
      frame.fill(0);
    }
  }
}
