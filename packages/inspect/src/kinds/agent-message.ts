import {
  type AgentKey,
  type Constraint,
  type Hop,
  isReadable,
  type Request,
  type Response,
  requestCodec,
  responseCodec,
  sessionBindCodec,
} from '@sshwire/agent';
import { plainKeyOf } from '@sshwire/certs';
import { fingerprint } from '@sshwire/keys';
import type { TextInput } from '@sshwire/text';
import { type Codec, decode, prefixed, SshwireError } from '@sshwire/wire';
import { isBytes } from '@sshwire/wire/bytes';
import { attempt } from '@sshwire/wire/support';
import { explained } from '../field-rows.js';
import type { AgentFormat, AgentMessageFinding } from '../finding.js';

export function inspectAgentMessage(input: TextInput, format: AgentFormat): AgentMessageFinding {
  if (!isBytes(input)) throw new SshwireError('invalid-argument', 'an agent message is binary, so pass its bytes');
  const bare: Codec<Request | Response> = format === 'agent-request' ? requestCodec : responseCodec;
  // No message has the type 0, and every frame's length starts with it.
  const codec = input[0] === 0 ? prefixed(bare) : bare;
  const message = decode(codec, input);
  return {
    kind: 'agent-message',
    format,
    message: message.type,
    keys: keysIn(message).map(describeKey),
    constraints: 'constraints' in message ? message.constraints.flatMap(describeConstraint) : [],
    warnings:
      message.type === 'unknown'
        ? ['This is no message that sshwire knows. The input must be one raw message, not text.']
        : [],
    ...explained(codec, input, { explain: true }),
  };
}

function keysIn(message: Request | Response): AgentKey[] {
  if (message.type === 'identities') return message.identities.map(({ key }) => key);
  if (message.type === 'extension' && message.name.startsWith('session-bind@')) {
    const binding = attempt(() => decode(sessionBindCodec, message.payload));
    return binding instanceof SshwireError ? [] : [binding.hostKey];
  }
  if (!('key' in message)) return [];
  return ['sign' in message.key ? (message.key.certificate ?? message.key.publicKey) : message.key];
}

function describeKey(key: AgentKey): AgentMessageFinding['keys'][number] {
  return { type: key.type, fingerprint: isReadable(key) ? fingerprint(plainKeyOf(key)) : null };
}

function describeConstraint(constraint: Constraint): string | string[] {
  const name = ({ user, host }: Hop): string => (user && `${user}@`) + (host || 'here');
  if (constraint.type === 'lifetime') return `lifetime ${constraint.seconds} s`;
  if (constraint.type === 'restrict-destination')
    return constraint.destinations.map(({ from, to }) => `from ${name(from)} to ${name(to)}`);
  return constraint.type === 'unknown-extension' ? constraint.name : constraint.type;
}
