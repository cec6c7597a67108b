import { isSignedByItsAuthority, type KeyOrCertificate } from '@sshwire/certs';
import { isKnownKey, type Signature } from '@sshwire/keys';
import { PrivateKey } from '@sshwire/private-keys';
import { decode, encode, SshwireError } from '@sshwire/wire';
import { requireOptions } from '@sshwire/wire/support';
import { type Constraint, constraintsCodec } from '../messages/constraints.js';
import type { Identity } from '../messages/identity.js';
import { MAX_IDENTITIES } from '../messages/responses.js';
import type { AddRequest, AgentConnection, AgentHandler, SignRequest } from '../server/handler.js';
import { refusal, requireEnforceable } from '../server/refusal.js';
import { isVisible, requirePermittedLogin, requireWellFormed } from './destinations.js';
import { countdown, type HeldKey, KeyStore } from './key-store.js';
import { Lock } from './lock.js';

interface Login {
  /** For a key with destinations, whom it would log in as. Only then is the data known to be a login. */
  readonly user?: string;
}

export interface MemoryAgentOptions {
  /** Asked before each use of a key that needs confirming; only `true` allows it. Without it, such a key cannot be added. */
  readonly confirm?:
    | ((
        request: SignRequest & Pick<Identity, 'comment'> & Login,
        connection: AgentConnection,
      ) => boolean | Promise<boolean>)
    | undefined;
}

/** Stands for a call from this program, rather than from a client. */
const LOCAL: AgentConnection = {
  id: 0,
  bindings: [],
  hasTriedBinding: false,
  // Cloudflare Workers allow no AbortController while a module loads.
  get signal() {
    return new AbortController().signal;
  },
};

/**
 * An agent that holds its keys in memory, and enforces lifetimes, confirmation, locking and destinations as ssh-agent does.
 * Its methods throw `agent-refused` with the reason.
 */
export class MemoryAgent implements AgentHandler {
  readonly enforcedConstraints: readonly Constraint['type'][];
  readonly #confirm: MemoryAgentOptions['confirm'];
  readonly #store = new KeyStore();
  readonly #lock = new Lock();

  constructor(options: MemoryAgentOptions = {}) {
    this.#confirm = requireOptions(options).confirm;
    if (!['undefined', 'function'].includes(typeof this.#confirm))
      throw new SshwireError('invalid-argument', 'confirm must be a function');
    this.enforcedConstraints = ['lifetime', 'restrict-destination', ...(this.#confirm ? (['confirm'] as const) : [])];
  }

  get isLocked(): boolean {
    return this.#lock.isLocked;
  }

  list(connection: AgentConnection = LOCAL): Identity[] {
    const visible = this.isLocked ? [] : this.#store.all().filter((held) => mayHandle(held, connection));
    return visible.map(({ identity, comment }) => ({ key: identity, comment }));
  }

  async sign(request: SignRequest, connection: AgentConnection = LOCAL): Promise<Signature> {
    const held = this.#find(request?.key, connection);
    const login = held.destinations && { user: requirePermittedLogin(held.destinations, request, connection) };
    if (held.needsConfirmation) {
      if ((await this.#confirm?.({ ...request, ...login, comment: held.comment }, connection)) !== true)
        throw refusal('the use was not confirmed');
      if (this.#find(request.key, connection) !== held)
        throw refusal('the key was replaced while its use was being confirmed');
    }
    return held.key.sign(request.data, { algorithm: request.algorithm });
  }

  /** Adds a key, or replaces its comment and constraints. A key that this program passes is copied, and stays its own. */
  add(request: Pick<AddRequest, 'key'> & Partial<AddRequest>, connection: AgentConnection = LOCAL): void {
    this.#requireUnlocked();
    const key = requireUsable(request?.key);
    requireNothingMisplaced(request, connection);
    const identity = key.certificate ?? key.publicKey;
    const constraints = decode(constraintsCodec, encode(constraintsCodec, request.constraints ?? []));
    requireEnforceable(constraints, this.enforcedConstraints);
    const destinations = constraints.find((constraint) => constraint.type === 'restrict-destination')?.destinations;
    const lifetime = constraints.find((constraint) => constraint.type === 'lifetime')?.seconds ?? Infinity;
    requireWellFormed(destinations ?? []);
    const existing = this.#store.get(identity);
    if (existing && !mayHandle(existing, connection)) throw refusal('this connection may not replace the key');
    if (!existing && this.#store.all().length >= MAX_IDENTITIES)
      throw refusal('the agent holds as many keys as a client can list');
    this.#store.set({
      identity,
      key: connection === LOCAL ? key.with({}) : key,
      comment: request.comment ?? key.comment,
      needsConfirmation: constraints.some(({ type }) => type === 'confirm'),
      destinations,
      millisecondsLeft: countdown(lifetime),
    });
  }

  remove(key: KeyOrCertificate, connection: AgentConnection = LOCAL): void {
    this.#store.delete(this.#find(key, connection));
  }

  removeAll(): void {
    this.#requireUnlocked();
    this.destroy();
  }

  /** Destroys every key, even while locked: for the program that runs the agent, when it shuts down. */
  destroy(): void {
    for (const held of this.#store.all()) this.#store.delete(held);
  }

  lock(passphrase: string): void {
    this.#lock.lock(passphrase);
  }

  /** Each wrong passphrase waits a tenth of a second longer, up to ten, and then rejects with `wrong-passphrase`. */
  unlock(passphrase: string, connection: AgentConnection = LOCAL): Promise<void> {
    return this.#lock.unlock(passphrase, connection.signal);
  }

  #find(key: KeyOrCertificate, connection: AgentConnection): HeldKey {
    this.#requireUnlocked();
    const held = this.#store.get(key);
    if (held && mayHandle(held, connection)) return held;
    throw refusal(
      held ? 'this key is not for the hosts that the connection is bound to' : 'the agent does not hold this key',
    );
  }

  #requireUnlocked(): void {
    if (this.isLocked) throw refusal('the agent is locked');
  }
}

function mayHandle({ destinations }: HeldKey, connection: AgentConnection): boolean {
  return !destinations || isVisible(destinations, connection);
}

/** A constraint in the wrong place, such as `{ key, lifetime: 60 }`, must not leave the key unconstrained. */
function requireNothingMisplaced(request: object, connection: AgentConnection): void {
  const isKnown = (name: string): boolean => ['type', 'key', 'comment', 'constraints'].includes(name);
  if (Object.keys(request).every(isKnown) && Array.isArray(connection?.bindings)) return;
  throw new SshwireError(
    'invalid-argument',
    'expected { key, comment, constraints }, with every constraint in that list',
  );
}

function requireUsable(key: PrivateKey): PrivateKey {
  if (!(key instanceof PrivateKey)) throw new SshwireError('invalid-argument', 'expected { key } with a PrivateKey');
  if (!isKnownKey(key.publicKey) || 'application' in key.publicKey)
    throw refusal('this agent cannot sign with a security key or an unknown type');
  if (key.certificate && !isSignedByItsAuthority(key.certificate)) throw refusal("the key's certificate was altered");
  return key;
}
