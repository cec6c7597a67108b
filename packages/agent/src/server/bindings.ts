import { isCertificate, isSignedByItsAuthority, plainKeyOf } from '@sshwire/certs';
import { requireKeyStrength } from '@sshwire/certs/rules';
import { isValidSignature } from '@sshwire/keys';
import { equalBytes } from '@sshwire/wire/bytes';
import type { SessionBinding } from '../messages/extensions.js';
import { isSameIdentity } from '../messages/identity.js';
import { refusal } from './refusal.js';

const MAX_BINDINGS = 16;
const MAX_SESSION_ID_LENGTH = 128;

/** A connection's bindings after one more, by OpenSSH's rules. */
export function withBinding(bindings: readonly SessionBinding[], binding: SessionBinding): readonly SessionBinding[] {
  const { hostKey, sessionId, signature } = binding;
  if (sessionId.length > MAX_SESSION_ID_LENGTH) throw refusal('the session id is too long');
  requireKeyStrength(plainKeyOf(hostKey), {});
  if (
    !isValidSignature(plainKeyOf(hostKey), sessionId, signature) ||
    (isCertificate(hostKey) && !isSignedByItsAuthority(hostKey))
  ) {
    throw refusal('the host key did not sign this session');
  }
  for (const earlier of bindings) {
    if (!earlier.isForwarding) throw refusal('the connection is bound for logging in already');
    if (!equalBytes(earlier.sessionId, sessionId)) continue;
    if (isSameIdentity(earlier.hostKey, hostKey)) return bindings;
    throw refusal('the session is known under another host key');
  }
  if (bindings.length >= MAX_BINDINGS) throw refusal('the connection has too many bindings');
  return [...bindings, binding];
}
