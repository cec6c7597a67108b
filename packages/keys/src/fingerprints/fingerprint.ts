import { hash, hashToBase64 } from '@sshwire/crypto';
import { SshwireError } from '@sshwire/wire';
import { toHex } from '@sshwire/wire/bytes';
import { quoteName, withEncoded } from '@sshwire/wire/support';
import { publicKeyCodec } from '../codec.js';
import type { PublicKey } from '../key-types.js';

export type FingerprintHash = 'sha256' | 'md5' | 'sha1' | 'sha384' | 'sha512';

/** A certificate from `@sshwire/certs`, as far as its fingerprint goes. */
export interface CertifiedKey {
  readonly publicKey: PublicKey;
  readonly signatureKey: PublicKey;
}

const IN_BASE64 = ['sha1', 'sha256', 'sha384', 'sha512'];

/** `SHA256:…` or `MD5:aa:bb:…`, as ssh-keygen prints it. A certificate has the fingerprint of its key. An unknown hash is `unsupported`. */
export function fingerprint(key: PublicKey | CertifiedKey, hashName: FingerprintHash = 'sha256'): string {
  if (hashName === 'md5') return `MD5:${toHex(digestOf(key, hashName)).replace(/..(?!$)/g, '$&:')}`;
  if (!IN_BASE64.includes(hashName))
    throw new SshwireError('unsupported', `a fingerprint cannot use the hash ${quoteName(hashName)}`);
  const base64 = withEncoded(publicKeyCodec, plainKey(key), (bytes) => hashToBase64(hashName, bytes));
  return `${hashName.toUpperCase()}:${base64.replaceAll('=', '')}`;
}

export function digestOf(key: PublicKey | CertifiedKey, hashName: FingerprintHash): Uint8Array {
  return withEncoded(publicKeyCodec, plainKey(key), (bytes) => hash(hashName, bytes));
}

function plainKey(key: PublicKey | CertifiedKey): PublicKey {
  return typeof key === 'object' && key !== null && 'signatureKey' in key ? key.publicKey : key;
}
