// OpenSSL's traditional files: PKCS#1 for RSA, SEC 1 for EC, and its own for DSA.
import { hash, randomBytes } from '@sshwire/crypto';
import { type Block, formatPem } from '@sshwire/text';
import { encode, SshwireError } from '@sshwire/wire';
import { concatBytes, fromHex, toHex } from '@sshwire/wire/bytes';
import { quoteName } from '@sshwire/wire/support';
import { type Cipher, cipherNamed, requireWholeBlocks } from '../ciphers/ciphers.js';
import { quickKdf } from '../kdf/hash-based.js';
import type { Kdf } from '../kdf/kdf.js';
import { type PrivateKey, pairOf } from '../private-key.js';
import type { SecretType } from '../types/secret-type.js';
import { type Derive, type KeyFile, wiping } from './key-file.js';
import { openSealedDer, sealDer } from './sealed-der.js';

type PemLayout = NonNullable<SecretType['pem']>;

const CIPHERS = new Map([
  ['AES-128-CBC', 'aes128-cbc'],
  ['AES-192-CBC', 'aes192-cbc'],
  ['AES-256-CBC', 'aes256-cbc'],
  ['DES-CBC', 'des-cbc'],
  ['DES-EDE-CBC', '2des-cbc'],
  ['DES-EDE3-CBC', '3des-cbc'],
  ['DES-EDE3-CFB', '3des-cfb'],
]);
const DEFAULT_CIPHER = 'AES-256-CBC';
const SALT_LENGTH = 8;

/** A block that is in the clear, or under a `DEK-Info` header. */
export function readPem(
  format: 'pem' | 'pkcs8',
  { headers, body }: Block,
  read: (der: Uint8Array) => PrivateKey,
): KeyFile {
  const header = (name: string): string | undefined =>
    headers.find((entry) => entry.name.toLowerCase() === name)?.value;
  const info = header('dek-info');
  if (info === undefined) {
    if (header('proc-type')) throw new SshwireError('malformed', 'the encrypted key has lost its DEK-Info line');
    return { format, open: () => read(body) };
  }
  const [name = '', ivText = ''] = info.split(',').map((part) => part.trim());
  const cipher = pemCipher(name);
  const iv = fromHex(ivText);
  if (iv.length !== cipher.ivLength)
    throw new SshwireError('malformed', 'the DEK-Info line has an IV of the wrong length');
  requireWholeBlocks(body.length, cipher.blockSize);
  return {
    format,
    lock: { cipher: cipher.name, kdf: bytesToKey(iv, cipher) },
    open: (key) => openSealedDer(cipher, key, iv, body, read),
  };
}

export async function writePem({ label, codec }: PemLayout, key: PrivateKey, derive: Derive): Promise<string> {
  const cipher = pemCipher(DEFAULT_CIPHER);
  const iv = randomBytes(cipher.ivLength);
  const derived = await derive?.(bytesToKey(iv, cipher));
  const headers = [
    { name: 'Proc-Type', value: '4,ENCRYPTED' },
    { name: 'DEK-Info', value: `${DEFAULT_CIPHER},${toHex(iv).toUpperCase()}` },
  ];
  return wiping(encode(codec, pairOf(key)), (der) =>
    formatPem(derived ? { label, headers, body: sealDer(derived, iv, der) } : { label, body: der }),
  );
}

function pemCipher(name: string): Cipher {
  const known = CIPHERS.get(name.toUpperCase());
  if (known) return cipherNamed(known);
  throw new SshwireError('unsupported', `the cipher ${quoteName(name)} is not supported`);
}

/** OpenSSL's EVP_BytesToKey with MD5 and one round. No cipher here needs more than two digests. */
function bytesToKey(iv: Uint8Array, { keyLength }: Cipher): Kdf {
  return quickKdf('openssl-md5', (passphrase) =>
    md5Chain(passphrase, iv.subarray(0, SALT_LENGTH)).subarray(0, keyLength),
  );
}

function md5Chain(passphrase: Uint8Array, salt: Uint8Array): Uint8Array {
  const first = hash('md5', concatBytes(passphrase, salt));
  return concatBytes(first, hash('md5', concatBytes(first, passphrase, salt)));
}
