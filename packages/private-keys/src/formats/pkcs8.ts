import { intoPkcs8, privateKeyInfoCodec } from '@sshwire/crypto';
import { formatPem } from '@sshwire/text';
import { decode, encode, type Infer, rest, SshwireError, struct } from '@sshwire/wire';
import { octetString, sequence } from '@sshwire/wire/der';
import { secret } from '@sshwire/wire/support';
import { requireWholeBlocks } from '../ciphers/ciphers.js';
import type { KdfDescription } from '../kdf/kdf.js';
import { PrivateKey, pairOf } from '../private-key.js';
import { SECRET_TYPES } from '../secret-types.js';
import type { SecretType } from '../types/secret-type.js';
import { type Derive, type KeyFile, wiping } from './key-file.js';
import { algorithmCodec, newScheme, readScheme } from './pkcs8-schemes.js';
import { openSealedDer, sealDer } from './sealed-der.js';

export const PKCS8_LABEL = 'PRIVATE KEY';
export const ENCRYPTED_PKCS8_LABEL = 'ENCRYPTED PRIVATE KEY';

/** RFC 5958 §3, EncryptedPrivateKeyInfo. */
const encryptedKeyInfo = sequence(struct({ scheme: algorithmCodec, data: secret(octetString(rest)) }));

export function readPkcs8(der: Uint8Array): PrivateKey {
  return keyOfInfo(decode(privateKeyInfoCodec, der));
}

export function keyOfInfo(info: Infer<typeof privateKeyInfoCodec>): PrivateKey {
  const layout = SECRET_TYPES.find(({ pkcs8 }) => pkcs8?.oid === info.oid)?.pkcs8;
  if (!layout) throw new SshwireError('unsupported', `SSH does not use keys of the algorithm ${info.oid}`);
  return new PrivateKey(layout.read(info));
}

export function readEncryptedPkcs8(body: Uint8Array): KeyFile {
  const { scheme, data } = decode(encryptedKeyInfo, body);
  const { cipher, kdf, iv } = readScheme(scheme);
  requireWholeBlocks(data.length, cipher.blockSize);
  const { keyLength, ivLength } = cipher;
  return {
    format: 'pkcs8',
    lock: { cipher: cipher.name, kdf },
    layout: encryptedKeyInfo,
    open: (derived) =>
      openSealedDer(
        cipher,
        derived.subarray(0, keyLength),
        iv ?? derived.subarray(keyLength, keyLength + ivLength),
        data,
        readPkcs8,
      ),
  };
}

export async function writePkcs8(
  layout: NonNullable<SecretType['pkcs8']>,
  key: PrivateKey,
  derive: Derive,
  kdf: KdfDescription,
): Promise<string> {
  const { scheme, iv } = newScheme(kdf);
  const derived = await derive?.(readScheme(scheme).kdf);
  return wiping(intoPkcs8(layout.write(pairOf(key))), (der) => {
    if (!derived) return formatPem({ label: PKCS8_LABEL, body: der });
    return formatPem({
      label: ENCRYPTED_PKCS8_LABEL,
      body: encode(encryptedKeyInfo, { scheme, data: sealDer(derived, iv, der) }),
    });
  });
}
