import { decode, SshwireError } from '@sshwire/wire';
import type { Channel } from '@sshwire/wire/stream';
import { attempt, throwIfAborted } from '@sshwire/wire/support';
import { encodeFrame, readFrames } from '../framing.js';
import { QUERY } from '../messages/extensions.js';
import { type Request, requestCodec } from '../messages/requests.js';
import { type Response, responseCodec } from '../messages/responses.js';

export interface CallOptions {
  /** Once it fires, the call rejects with `aborted`. */
  readonly signal?: AbortSignal | undefined;
  /** Milliseconds until the call rejects with `timeout`, or `Infinity`. */
  readonly timeout?: number | undefined;
}

interface Call {
  readonly frame: Uint8Array;
  /** Only its first outcome counts. */
  settle(outcome: Response | SshwireError): void;
  readonly isQuery?: boolean;
  readonly skipsSuccess?: boolean;
}

const LONGEST_TIMER = 2 ** 31 - 1;

/**
 * Pairs requests with replies. Replies carry no number, so one request is out at a time, and it stays out after its caller
 * has given up: its late reply is then dropped, and can never answer the next.
 */
export class Exchange {
  readonly #channel: Channel;
  readonly #waiting = new Set<Call>();
  #sent: Call | undefined;
  #closedBy: SshwireError | undefined;

  constructor(channel: Channel) {
    this.#channel = channel;
    void this.#receiveAll();
  }

  call(request: Request, { signal, timeout = Infinity }: CallOptions): Promise<Response> {
    return new Promise((resolve, reject) => {
      throwIfAborted(signal);
      if (this.#closedBy) throw this.#closedBy;
      const call: Call = {
        frame: encodeFrame(requestCodec, request),
        isQuery: request.type === 'extension' && request.name === QUERY,
        settle: (outcome) => {
          clearTimeout(timer);
          signal?.removeEventListener('abort', onAbort);
          this.#waiting.delete(call);
          if (outcome instanceof SshwireError) reject(outcome);
          else resolve(outcome);
        },
      };
      const onAbort = (): void =>
        call.settle(new SshwireError('aborted', 'the call was cancelled', { cause: signal?.reason }));
      const onTimeout = (): void =>
        call.settle(
          new SshwireError('timeout', `the agent did not answer within ${timeout} ms; if it never does, connect again`),
        );
      const timer = timeout <= LONGEST_TIMER ? setTimeout(onTimeout, timeout) : undefined;
      signal?.addEventListener('abort', onAbort);
      this.#waiting.add(call);
      this.#sendNext();
    });
  }

  close(reason: string, cause?: unknown): void {
    this.#closedBy ??= new SshwireError('closed', reason, { cause });
    for (const call of [this.#sent, ...this.#waiting]) call?.settle(this.#closedBy);
    this.#channel.close();
  }

  #sendNext(): void {
    const [next] = this.#waiting;
    if (this.#sent || !next) return;
    this.#waiting.delete(next);
    this.#send(next);
  }

  #send(call: Call): void {
    this.#sent = call;
    this.#channel.write(call.frame).catch((cause) => this.close('the connection to the agent broke', cause));
  }

  async #receiveAll(): Promise<void> {
    try {
      for await (const frame of readFrames(this.#channel.chunks))
        this.#receive(attempt(() => decode(responseCodec, frame)));
      this.close('the agent closed the connection');
    } catch (cause) {
      this.close(`the connection to the agent broke${cause instanceof SshwireError ? `: ${cause.reason}` : ''}`, cause);
    }
  }

  #receive(outcome: Response | SshwireError): void {
    const call = this.#sent;
    if (!call) throw new SshwireError('malformed', 'the agent sent a reply that nothing asked for');
    if (call.skipsSuccess && 'type' in outcome && outcome.type === 'success') return;
    // The agent has read all of it by now, and it may hold a private key.
    call.frame.fill(0);
    this.#sent = undefined;
    call.settle(outcome);
    // OpenSSH 10.3 follows its reply to a query with a stray success. A list, which never gets one, soaks that up.
    if (call.isQuery)
      this.#send({ frame: encodeFrame(requestCodec, { type: 'list' }), settle() {}, skipsSuccess: true });
    else this.#sendNext();
  }
}
