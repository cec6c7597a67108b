import { decode, SshwireError } from '@sshwire/wire';
import { type ByteStream, channelOf } from '@sshwire/wire/stream';
import { requireOptions } from '@sshwire/wire/support';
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
    const ended = new AbortController();
    const connection: ConnectionState = {
      id: ++this.#connectionCount,
      bindings: [],
      hasTriedBinding: false,
      signal: ended.signal,
    };
    const frames = readFrames(channel.chunks);
    const nextFrame = async (): Promise<Uint8Array | undefined> => {
      const next = await frames.next().catch((error) => this.#report(error, connection));
      if (next && !next.done) return next.value;
      ended.abort();
      return undefined;
    };
    try {
      for (let frame = await nextFrame(); frame; ) {
        // Reading one frame ahead is what notices a client that leaves while its request waits.
        const following = nextFrame();
        await channel.write(await this.#reply(frame, connection));
        frame = await following;
      }
    } catch (error) {
      this.#report(error, connection);
    } finally {
      ended.abort();
      channel.close();
    }
  }

  /** Any client can cause a report, so a fault in the callback must not end the server. */
  #report(error: unknown, connection: AgentConnection): undefined {
    void Promise.allSettled([(async () => this.#options.onError?.(error, connection))()]);
  }

  async #reply(frame: Uint8Array, connection: ConnectionState): Promise<Uint8Array> {
    let request: Request | undefined;
    try {
      request = decode(requestCodec, frame);
      return encodeFrame(responseCodec, await answer(request, this.#handler, connection));
    } catch (error) {
      if (request?.type === 'add' || request?.type === 'add-constrained') request.key.destroy();
      this.#report(error, connection);
      return encodeFrame(responseCodec, failureFor(request));
    } finally {
      frame.fill(0);
    }
  }
}
