import { SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';
import type { PublicKey } from '../key-types.js';

export function cannotHold(format: string, key: PublicKey): SshwireError {
  return new SshwireError(
    'unsupported',
    `${format} cannot hold a key of type ${quoteName(key.type)}; the openssh format can`,
  );
}
