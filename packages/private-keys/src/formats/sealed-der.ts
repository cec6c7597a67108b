// DER under a cipher with PKCS#7 padding and no MAC, as both PEM and PKCS#8 keep it.
import { Reader, rest, SshwireError } from '@sshwire/wire';
import { concatBytes } from '@sshwire/wire/bytes';
import { sequence } from '@sshwire/wire/der';
import { attempt } from '@sshwire/wire/support';
import { type Cipher, encryptAesCbc } from '../ciphers/ciphers.js';
import { wiping, wrongPassphrase } from './key-file.js';

const AES_BLOCK = 16;

/** One SEQUENCE and then the right padding show that the passphrase is right. Any fault inside is then damage. */
export function openSealedDer<T>(
  cipher: Cipher,
  key: Uint8Array,
  iv: Uint8Array,
  data: Uint8Array,
  read: (der: Uint8Array) => T,
): T {
  return wiping(cipher.decrypt(key, iv, data) ?? new Uint8Array(), (plain) => {
    const reader = new Reader(plain);
    if (attempt(() => sequence(rest).read(reader)) instanceof SshwireError) throw wrongPassphrase();
    const padding = plain.subarray(reader.offset);
    const expectedLength = cipher.blockSize === 1 ? 0 : cipher.blockSize - (reader.offset % cipher.blockSize);
    if (padding.length !== expectedLength || padding.some((byte) => byte !== expectedLength)) throw wrongPassphrase();
    return read(plain.subarray(0, reader.offset));
  });
}

export function sealDer(key: Uint8Array, iv: Uint8Array, der: Uint8Array): Uint8Array {
  const length = AES_BLOCK - (der.length % AES_BLOCK);
  return wiping(concatBytes(der, new Uint8Array(length).fill(length)), (padded) => encryptAesCbc(key, iv, padded));
}
