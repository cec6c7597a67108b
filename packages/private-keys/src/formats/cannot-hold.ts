import type { PublicKey } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';
import { secretTypeOf } from '../secret-types.js';
import type { PrivateKeyFormat } from './key-file.js';

/** The formats in which the private half of this key can be written. Never fails. */
export function privateKeyFormatsOf(key: PublicKey): PrivateKeyFormat[] {
  const { isUnknownToOpenSsh, ppkFields, pkcs8, pem, jwk } = secretTypeOf(key);
  const formats = [
    !isUnknownToOpenSsh && 'openssh',
    ppkFields && 'ppk3',
    ppkFields && 'ppk2',
    pkcs8 && 'pkcs8',
    pem && 'pem',
    jwk && 'jwk',
  ] as const;
  return formats.filter((format) => typeof format === 'string');
}

export function cannotHold(format: PrivateKeyFormat, key: PublicKey): SshwireError {
  const advised = privateKeyFormatsOf(key).filter((able) => ['openssh', 'ppk3', 'pkcs8'].includes(able));
  return new SshwireError(
    'unsupported',
    `${format} cannot hold a key of type ${quoteName(key.type)}; use ${advised.join(' or ')}`,
  );
}
