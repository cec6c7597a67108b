import type { KeyOrCertificate } from '@sshwire/certs';
import { decode, encode } from '@sshwire/wire';
import { QUERY, queryReplyCodec, SESSION_BIND, sessionBindCodec } from '../messages/extensions.js';
import { type AgentKey, isReadable } from '../messages/identity.js';
import type { Request } from '../messages/requests.js';
import type { Response } from '../messages/responses.js';
import { isRsa, rsaAlgorithmFor } from '../messages/sign-flags.js';
import { withBinding } from './bindings.js';
import type { AgentConnection, AgentHandler } from './handler.js';
import { refusal, requireEnforceable } from './refusal.js';

export type ConnectionState = { -readonly [Name in keyof AgentConnection]: AgentConnection[Name] };

const SUCCESS: Response = { type: 'success' };
const FAILURE: Response = { type: 'failure' };
/** The one SSH-1 request that OpenSSH still obeys. */
const SSH1_REMOVE_ALL = 9;

/** The reply to one request. It throws to refuse. */
export async function answer(request: Request, handler: AgentHandler, connection: ConnectionState): Promise<Response> {
  if (request.type === 'extension' && request.name === SESSION_BIND) return bind(request.payload, connection);
  if (handler.isLocked && request.type !== 'unlock')
    return request.type === 'list' ? { type: 'identities', identities: [] } : FAILURE;
  switch (request.type) {
    case 'list':
      return { type: 'identities', identities: await handler.list(connection) };
    case 'sign': {
      const algorithm = isRsa(request.key) ? rsaAlgorithmFor(request.flags) : undefined;
      return {
        type: 'signature',
        signature: await handler.sign({ key: readable(request.key), data: request.data, algorithm }, connection),
      };
    }
    case 'add':
    case 'add-constrained':
      requireEnforceable(request.constraints, handler.enforcedConstraints);
      return done(handler.add?.bind(handler), request, connection);
    case 'remove':
      return done(handler.remove?.bind(handler), readable(request.key), connection);
    case 'remove-all':
      return done(handler.removeAll?.bind(handler), connection);
    case 'lock':
    case 'unlock':
      return done(handler[request.type]?.bind(handler), request.passphrase, connection);
    case 'extension':
      return extend(request.name, request.payload, handler, connection);
    case 'unknown':
      return request.code === SSH1_REMOVE_ALL ? answer({ type: 'remove-all' }, handler, connection) : FAILURE;
    default:
      return FAILURE;
  }
}

/** How to say no: an extension that we have fails differently from one that we lack. */
export function failureFor(request: Request | undefined): Response {
  return request?.type === 'extension' ? { type: 'extension-failure' } : FAILURE;
}

function bind(payload: Uint8Array, connection: ConnectionState): Response {
  connection.hasTriedBinding = true;
  connection.bindings = withBinding(connection.bindings, decode(sessionBindCodec, payload));
  return SUCCESS;
}

async function extend(
  name: string,
  payload: Uint8Array,
  { extensions = {} }: AgentHandler,
  connection: AgentConnection,
): Promise<Response> {
  if (name === QUERY)
    return { type: 'extension', name, payload: encode(queryReplyCodec, [SESSION_BIND, ...Object.keys(extensions)]) };
  if (!Object.hasOwn(extensions, name)) return FAILURE;
  const reply = await extensions[name]?.(payload, connection);
  return reply === undefined ? SUCCESS : { type: 'extension', name, payload: reply };
}

async function done<Arguments extends unknown[]>(
  method: ((...args: Arguments) => unknown) | undefined,
  ...args: Arguments
): Promise<Response> {
  // A handler should throw to refuse, but one that returns false plainly means the same.
  if (method && (await method(...args)) !== false) return SUCCESS;
  throw refusal(method ? 'the handler refused' : 'the handler has no method for this request');
}

function readable(key: AgentKey): KeyOrCertificate {
  if (isReadable(key)) return key;
  throw refusal('the key could not be parsed');
}
