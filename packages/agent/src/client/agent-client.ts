import { plainKeyOf } from '@sshwire/certs';
import type { Signature, Signer, SignOptions } from '@sshwire/keys';
import type { PrivateKey } from '@sshwire/private-keys';
import { decode, encode, SshwireError } from '@sshwire/wire';
import { type ByteStream, channelOf } from '@sshwire/wire/stream';
import { quoteName, requireOptions } from '@sshwire/wire/support';
import type { Constraint } from '../messages/constraints.js';
import { QUERY, queryReplyCodec, SESSION_BIND, type SessionBinding, sessionBindCodec } from '../messages/extensions.js';
import { type AgentKey, type Identity, isReadable } from '../messages/identity.js';
import type { Request } from '../messages/requests.js';
import type { Response } from '../messages/responses.js';
import { isRsa, rsaFlagsFor } from '../messages/sign-flags.js';
import { type CallOptions, Exchange } from './exchange.js';

export interface ClientOptions {
  /** For every call, in milliseconds. By default two minutes, as an agent may be waiting for a touch or a click. */
  readonly timeout?: number | undefined;
}

export interface AddOptions extends CallOptions {
  /** By default, the key's. */
  readonly comment?: string | undefined;
  readonly constraints?: readonly Constraint[] | undefined;
}

const DEFAULT_TIMEOUT = 120_000;

/** The protocol gives no reason for a refusal. */
const LIKELY_CAUSES: Partial<Record<Request['type'], string>> = {
  sign: 'it may be locked, lack the key, or hold it for other uses only',
  add: 'it may be locked, or not take this type of key',
  'add-constrained': 'it may be locked, or not enforce one of the constraints',
  remove: 'it may be locked, or lack the key',
  lock: 'it may be locked already, or the passphrase is empty',
  unlock: 'the passphrase is wrong, or it is not locked',
  extension: 'it may lack the extension',
};

/**
 * Talks to an agent. Calls may overlap. Each rejects with `agent-refused`, `timeout`, `aborted` or `closed`, or with
 * `malformed` for a reply that makes no sense.
 */
export class AgentClient {
  readonly #exchange: Exchange;
  readonly #timeout: number;

  constructor(stream: ByteStream, options: ClientOptions = {}) {
    this.#timeout = requireOptions(options).timeout ?? DEFAULT_TIMEOUT;
    this.#exchange = new Exchange(channelOf(stream));
  }

  /** Sends any request. A failure is returned, not thrown. */
  async request(request: Request, options: CallOptions = {}): Promise<Response> {
    const { signal, timeout = this.#timeout } = requireOptions(options);
    return this.#exchange.call(request, { signal, timeout });
  }

  /** A locked agent lists nothing. */
  async list(options?: CallOptions): Promise<readonly Identity[]> {
    return (await this.#expect('identities', { type: 'list' }, options)).identities;
  }

  /** RSA uses rsa-sha2-512 unless told otherwise, and a reply with another algorithm is `bad-signature`. */
  async sign(
    identity: Identity | AgentKey,
    data: Uint8Array,
    options: SignOptions & CallOptions = {},
  ): Promise<Signature> {
    const key = keyOf(identity);
    const { algorithm = isRsa(key) ? 'rsa-sha2-512' : undefined } = requireOptions(options);
    const flags = algorithm !== undefined && isRsa(key) ? rsaFlagsFor(algorithm) : 0;
    const { signature } = await this.#expect('signature', { type: 'sign', key, data, flags }, options);
    if (algorithm === undefined || signature.algorithm === algorithm) return signature;
    throw new SshwireError(
      'bad-signature',
      `the agent signed with ${quoteName(signature.algorithm)}, not ${algorithm}`,
    );
  }

  /** Signs through this client for as long as it is open. A key that could not be parsed is `unsupported`. */
  signerFor(identity: Identity | AgentKey): Signer {
    const key = keyOf(identity);
    if (!isReadable(key)) throw new SshwireError('unsupported', "the agent's key could not be parsed");
    return { publicKey: plainKeyOf(key), sign: (data, options) => this.sign(key, data, options) };
  }

  /** A key that has a certificate is added as that certificate. An unknown option is `invalid-argument`. */
  async add(key: PrivateKey, options: AddOptions = {}): Promise<void> {
    const { comment = key?.comment, constraints = [], ...call } = requireOptions(options);
    const type = constraints.length > 0 ? 'add-constrained' : 'add';
    await this.#expect('success', { type, key, comment, constraints }, onlyCallOptions(call));
  }

  async remove(identity: Identity | AgentKey, options?: CallOptions): Promise<void> {
    await this.#expect('success', { type: 'remove', key: keyOf(identity) }, options);
  }

  async removeAll(options?: CallOptions): Promise<void> {
    await this.#expect('success', { type: 'remove-all' }, options);
  }

  /** `provider` is the path of a PKCS#11 library on the agent's machine. An unknown option is `invalid-argument`. */
  async addSmartcard(provider: string, pin: string, options: Omit<AddOptions, 'comment'> = {}): Promise<void> {
    const { constraints = [], ...call } = requireOptions(options);
    const type = constraints.length > 0 ? 'add-smartcard-constrained' : 'add-smartcard';
    await this.#expect('success', { type, provider, pin, constraints }, onlyCallOptions(call));
  }

  async removeSmartcard(provider: string, options?: CallOptions): Promise<void> {
    await this.#expect('success', { type: 'remove-smartcard', provider, pin: '' }, options);
  }

  async lock(passphrase: string, options?: CallOptions): Promise<void> {
    await this.#expect('success', { type: 'lock', passphrase }, options);
  }

  async unlock(passphrase: string, options?: CallOptions): Promise<void> {
    await this.#expect('success', { type: 'unlock', passphrase }, options);
  }

  /** The extensions that the agent names. One that has no `query`, as OpenSSH before 10.3, names none. */
  async queryExtensions(options?: CallOptions): Promise<readonly string[]> {
    const response = await this.request({ type: 'extension', name: QUERY, payload: new Uint8Array() }, options);
    return 'payload' in response && response.payload ? decode(queryReplyCodec, response.payload) : [];
  }

  /** Tells the agent which SSH session this connection serves, which keys with destination constraints need. */
  async bindSession(binding: SessionBinding, options?: CallOptions): Promise<void> {
    await this.#expect(
      'success',
      { type: 'extension', name: SESSION_BIND, payload: encode(sessionBindCodec, binding) },
      options,
    );
  }

  /** Ends the connection, and rejects every pending call with `closed`. */
  close(): void {
    this.#exchange.close('the client was closed');
  }

  async #expect<Type extends Response['type']>(
    type: Type,
    request: Request,
    options: CallOptions | undefined,
  ): Promise<Extract<Response, { type: Type }>> {
    const isExpected = (response: Response): response is Extract<Response, { type: Type }> => response.type === type;
    const response = await this.request(request, options);
    if (isExpected(response)) return response;
    if (response.type.endsWith('failure'))
      throw new SshwireError(
        'agent-refused',
        `the agent refused the ${request.type} request; ${LIKELY_CAUSES[request.type] ?? 'it may be locked'}`,
      );
    throw new SshwireError('malformed', `the agent answered a ${request.type} request with ${response.type}`);
  }
}

function keyOf(identity: Identity | AgentKey): AgentKey {
  if (typeof identity !== 'object' || identity === null)
    throw new SshwireError('invalid-argument', 'expected an identity or a key');
  return 'key' in identity ? identity.key : identity;
}

/** A constraint in the wrong place, such as `{ lifetime: 60 }`, must not leave the key unconstrained. */
function onlyCallOptions({ signal, timeout, ...others }: CallOptions): CallOptions {
  const [unknown] = Object.keys(others);
  if (unknown === undefined) return { signal, timeout };
  throw new SshwireError(
    'invalid-argument',
    `${quoteName(unknown)} is not an option; a constraint goes in the list "constraints"`,
  );
}
