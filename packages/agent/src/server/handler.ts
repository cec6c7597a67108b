import type { KeyOrCertificate } from '@sshwire/certs';
import type { Signature } from '@sshwire/keys';
import type { PrivateKey } from '@sshwire/private-keys';
import type { Constraint } from '../messages/constraints.js';
import type { SessionBinding } from '../messages/extensions.js';
import type { Identity } from '../messages/identity.js';

type Awaitable<T> = T | Promise<T>;

/** Who is asking. It is the same object for as long as the connection lasts. */
export interface AgentConnection {
  /** Counts up from 1 for each server. */
  readonly id: number;
  /** The SSH sessions that the request came through, nearest first. Each one's signature has been verified. */
  readonly bindings: readonly SessionBinding[];
  /** Whether the client has asked for a binding, even one that was refused. */
  readonly hasTriedBinding: boolean;
  /** Fires when the client leaves or says that it will ask no more: the moment to close a dialog. */
  readonly signal: AbortSignal;
}

export interface SignRequest {
  readonly key: KeyOrCertificate;
  readonly data: Uint8Array;
  /** For RSA, what the request's flags ask for. Pass it on to a `Signer`. */
  readonly algorithm: string | undefined;
}

export interface AddRequest {
  readonly key: PrivateKey;
  readonly comment: string;
  /** No type twice, and only types in `enforcedConstraints`. */
  readonly constraints: readonly Constraint[];
}

/** What an `AgentServer` asks for its keys. To refuse, throw. A request whose method is absent is refused. */
export interface AgentHandler {
  list(connection: AgentConnection): Awaitable<readonly Identity[]>;
  sign(request: SignRequest, connection: AgentConnection): Awaitable<Signature>;
  /** The key is the handler's to keep and, in the end, to destroy. */
  add?(request: AddRequest, connection: AgentConnection): Awaitable<void>;
  remove?(key: KeyOrCertificate, connection: AgentConnection): Awaitable<void>;
  removeAll?(connection: AgentConnection): Awaitable<void>;
  lock?(passphrase: string, connection: AgentConnection): Awaitable<void>;
  unlock?(passphrase: string, connection: AgentConnection): Awaitable<void>;
  /** The constraints that `add` enforces; by default none. A key with any other is refused before `add` is called. */
  readonly enforcedConstraints?: readonly Constraint['type'][];
  /** While it is true, the server lists nothing and refuses all but unlocking and session binding. */
  readonly isLocked?: boolean;
  /** Extensions of your own, by name. Bytes become the reply's payload, and nothing a plain success. */
  readonly extensions?: Readonly<
    Record<string, (payload: Uint8Array, connection: AgentConnection) => Awaitable<Uint8Array | undefined>>
  >;
}
