import { type KeyOrCertificate, plainKeyOf } from '@sshwire/certs';
import { requireKeyStrength } from '@sshwire/certs/rules';
import { isKnownKey, type PublicKey } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import { attempt, quoteName } from '@sshwire/wire/support';

/** What a user's or a host's key must be, whatever any file says. */
export function requireUsableKey(key: PublicKey, policy: { readonly allowWeakAlgorithms?: boolean | undefined }): void {
  if (!isKnownKey(key)) throw new SshwireError('unsupported', `keys of type ${quoteName(key.type)} are not supported`);
  requireKeyStrength(key, policy);
  if (key.type === 'ssh-dss' && policy.allowWeakAlgorithms !== true) {
    throw new SshwireError('weak-algorithm', 'OpenSSH no longer accepts DSA keys; make a new key');
  }
}

export function isReadByOpenSsh(listed: KeyOrCertificate): boolean {
  const key = plainKeyOf(listed);
  return key.type !== 'ssh-ed448' && attempt(() => requireUsableKey(key, {})) === undefined;
}
