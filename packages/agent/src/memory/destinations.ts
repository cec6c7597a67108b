// OpenSSH's rules for keys that were added with `ssh-add -h`.
import { isCertificate, type KeyOrCertificate, keyOrCertificateCodec, verifyCertificate } from '@sshwire/certs';
import { matchesPattern } from '@sshwire/certs/match';
import { binary, boolean, byte, decode, label, prefixed, SshwireError, sshText, struct, variant } from '@sshwire/wire';
import { encodeText, equalBytes } from '@sshwire/wire/bytes';
import { attemptCheck } from '@sshwire/wire/support';
import type { Destination, Hop } from '../messages/constraints.js';
import { isReadable, isSameIdentity } from '../messages/identity.js';
import type { AgentConnection, SignRequest } from '../server/handler.js';
import { refusal } from '../server/refusal.js';

const USERAUTH_REQUEST = 50;
const MAX_USER_BYTES = 256;
const HOST_BOUND = 'publickey-hostbound-v00@openssh.com';

const keyField = prefixed(keyOrCertificateCodec);
const offer = { hasSignature: boolean, algorithm: sshText, key: keyField };

/** RFC 4252 §7: what a client signs to log in. */
const loginCodec = struct({
  sessionId: binary,
  message: byte,
  user: sshText,
  service: label(['ssh-connection']),
  method: variant(sshText, { publickey: struct(offer), [HOST_BOUND]: struct({ ...offer, hostKey: keyField }) }),
});

export function requireWellFormed(destinations: readonly Destination[]): void {
  for (const { from, to } of destinations) {
    const isWhole =
      from.user === '' &&
      (from.host === '') === (from.keys.length === 0) &&
      to.host !== '' &&
      to.keys.length > 0 &&
      encodeText(to.user).length <= MAX_USER_BYTES &&
      [...from.keys, ...to.keys].every(({ key }) => isReadable(key));
    if (!isWhole) throw refusal('a destination constraint is incomplete');
  }
}

/** Whether a connection may list, remove or replace the key. */
export function isVisible(
  destinations: readonly Destination[],
  { bindings, hasTriedBinding }: AgentConnection,
): boolean {
  const last = bindings.at(-1);
  if (!last) return !hasTriedBinding;
  const leadsOnward = (): boolean => destinations.some(({ from }) => matchesHop(from, last.hostKey));
  return isPermittedPath(destinations, bindings, undefined) && (!last.isForwarding || leadsOnward());
}

/** Such a key signs nothing but a login to the session that the connection was bound to last. It returns that login's user. */
export function requirePermittedLogin(
  destinations: readonly Destination[],
  request: SignRequest,
  { bindings }: AgentConnection,
): string {
  const last = bindings.at(-1);
  if (!last || last.isForwarding) throw refusal('this key signs only on a connection that is bound to a login');
  const { sessionId, message, user, method } = decode(loginCodec, request.data);
  const isLogin = message === USERAUTH_REQUEST && method.hasSignature && isSameIdentity(method.key, request.key);
  // Past the first host, only the host-bound method shows which host the login is for.
  const isForLastHost =
    method.type === HOST_BOUND ? isSameIdentity(method.hostKey, last.hostKey) : bindings.length === 1;
  if (!isLogin || !isForLastHost || !equalBytes(sessionId, last.sessionId))
    throw refusal('the data is not a login to the bound session');
  if (!isPermittedPath(destinations, bindings, user)) throw refusal('this key may not be used for this host and user');
  return user;
}

function isPermittedPath(
  destinations: readonly Destination[],
  bindings: AgentConnection['bindings'],
  user: string | undefined,
): boolean {
  return bindings.every(({ hostKey, isForwarding }, index) => {
    const previous = bindings[index - 1];
    const isLast = index === bindings.length - 1;
    const permitsStep = ({ from, to }: Destination): boolean =>
      (previous ? matchesHop(from, previous.hostKey) : from.host === '') &&
      matchesHop(to, hostKey) &&
      (!isLast || user === undefined || to.user === '' || matchesPattern(user, to.user));
    return (isLast || isForwarding) && destinations.some(permitsStep);
  });
}

function matchesHop({ host, keys }: Hop, hostKey: KeyOrCertificate): boolean {
  return keys.some(({ key, isAuthority }) => {
    if (!isCertificate(hostKey)) return !isAuthority && isSameIdentity(key, hostKey);
    if (!isAuthority || !isSameIdentity(key, hostKey.signatureKey)) return false;
    const policy = { authorities: [hostKey.signatureKey], role: 'host', principal: host } as const;
    return !(attemptCheck(() => verifyCertificate(hostKey, policy)) instanceof SshwireError);
  });
}
