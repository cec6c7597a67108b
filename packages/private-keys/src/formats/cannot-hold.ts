import type { PublicKey } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';
import { secretTypeOf } from '../secret-types.js';
import type { PrivateKeyFormat } from './key-file.js';

export function cannotHold(format: PrivateKeyFormat, key: PublicKey): SshwireError {
  const type = secretTypeOf(key);
  const able = [!type.isUnknownToOpenSsh && 'openssh', type.ppkFields && 'ppk3', type.pkcs8 && 'pkcs8'].filter(Boolean);
  return new SshwireError(
    'unsupported',
    `${format} cannot hold a key of type ${quoteName(key.type)}; use ${able.join(' or ')}`,
  );
}
