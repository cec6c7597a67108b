import { hash } from '@sshwire/crypto';
import { encodeBase64 } from '@sshwire/text';
import { encode } from '@sshwire/wire';
import { toHex } from '@sshwire/wire/bytes';
import { publicKeyCodec } from '../codec.js';
import type { PublicKey } from '../key-types.js';

export type FingerprintHash = 'sha256' | 'md5' | 'sha1' | 'sha384' | 'sha512';

/** `SHA256:…` or `MD5:aa:bb:…`, as ssh-keygen prints it. An unknown hash is `unsupported`. */
export function fingerprint(key: PublicKey, hashName: FingerprintHash = 'sha256'): string {
  const digest = digestOf(key, hashName);
  const text =
    hashName === 'md5'
      ? toHex(digest).replace(/..(?!$)/g, '$&:')
      : encodeBase64(digest).slice(0, Math.ceil((digest.length * 4) / 3));
  return `${hashName.toUpperCase()}:${text}`;
}

export function digestOf(key: PublicKey, hashName: FingerprintHash): Uint8Array {
  return hash(hashName, encode(publicKeyCodec, key));
}
