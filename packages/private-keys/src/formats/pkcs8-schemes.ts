// How an encrypted PKCS#8 file names its cipher and key derivation: RFC 8018, RFC 7914 and RFC 7292.
import { type HashName, randomBytes } from '@sshwire/crypto';
import { type Codec, decode, encode, rest, SshwireError, struct } from '@sshwire/wire';
import { type Element, objectIdentifier, octetString, optional, sequence, smallInteger } from '@sshwire/wire/der';
import { type Cipher, cipherNamed } from '../ciphers/ciphers.js';
import { pbkdf1, pbkdf2, pkcs12 } from '../kdf/hash-based.js';
import { type Kdf, type KdfDescription, requireParameters } from '../kdf/kdf.js';
import { scrypt } from '../kdf/memory-hard.js';

interface Algorithm {
  readonly oid: string;
  readonly parameters: Uint8Array;
}

interface Scheme {
  readonly cipher: Cipher;
  readonly kdf: Kdf;
  /** Absent if the KDF derives it after the key. */
  readonly iv?: Uint8Array;
}

const PBES2 = '1.2.840.113549.1.5.13';
const PBKDF2 = '1.2.840.113549.1.5.12';
const SCRYPT = '1.3.6.1.4.1.11591.4.11';
const HMAC_SHA1 = '1.2.840.113549.2.7';
const HMAC_SHA256 = '1.2.840.113549.2.9';
const AES_256_CBC = '2.16.840.1.101.3.4.1.42';

export const algorithmCodec: Element<Algorithm> = sequence(struct({ oid: objectIdentifier, parameters: rest }));

const bytes: Codec<Uint8Array> = octetString(rest);
const keyLength = optional(smallInteger);
const saltAndCount = sequence(struct({ salt: bytes, count: smallInteger }));
const pbes2Parameters = sequence(struct({ kdf: algorithmCodec, cipher: algorithmCodec }));
const pbkdf2Parameters = sequence(
  struct({ salt: bytes, count: smallInteger, keyLength, prf: optional(algorithmCodec) }),
);
const scryptParameters = sequence(
  struct({ salt: bytes, N: smallInteger, r: smallInteger, p: smallInteger, keyLength }),
);

const CIPHERS: Readonly<Record<string, string>> = {
  '2.16.840.1.101.3.4.1.2': 'aes128-cbc',
  '2.16.840.1.101.3.4.1.22': 'aes192-cbc',
  [AES_256_CBC]: 'aes256-cbc',
  '1.2.840.113549.3.7': '3des-cbc',
  '1.3.14.3.2.7': 'des-cbc',
};

const PRFS: Readonly<Record<string, HashName>> = {
  [HMAC_SHA1]: 'sha1',
  '1.2.840.113549.2.8': 'sha224',
  [HMAC_SHA256]: 'sha256',
  '1.2.840.113549.2.10': 'sha384',
  '1.2.840.113549.2.11': 'sha512',
};

const KDFS: Readonly<Record<string, (parameters: Uint8Array, length: number) => Kdf>> = {
  [PBKDF2](parameters, length) {
    const { salt, count, prf } = decode(pbkdf2Parameters, parameters);
    return pbkdf2(lookUp(PRFS, prf?.oid ?? HMAC_SHA1), salt, count, length);
  },
  [SCRYPT](parameters, length) {
    const costs = decode(scryptParameters, parameters);
    return scrypt(costs.salt, costs, length);
  },
};

const SCHEMES: Readonly<Record<string, (parameters: Uint8Array) => Scheme>> = {
  [PBES2]: readPbes2,
  '1.2.840.113549.1.5.3': olderScheme('des-cbc', (salt, count) => pbkdf1('md5', salt, count)),
  '1.2.840.113549.1.5.10': olderScheme('des-cbc', (salt, count) => pbkdf1('sha1', salt, count)),
  '1.2.840.113549.1.12.1.3': olderScheme('3des-cbc', pkcs12),
  '1.2.840.113549.1.12.1.4': olderScheme('2des-cbc', pkcs12),
};

export function readScheme({ oid, parameters }: Algorithm): Scheme {
  return lookUp(SCHEMES, oid)(parameters);
}

export function newScheme(kdf: KdfDescription): { scheme: Algorithm; iv: Uint8Array } {
  const iv = randomBytes(16);
  const cipher = { oid: AES_256_CBC, parameters: encode(bytes, iv) };
  return { scheme: { oid: PBES2, parameters: encode(pbes2Parameters, { kdf: newDerivation(kdf), cipher }) }, iv };
}

function newDerivation({ name, parameters: { iterations = 0, N = 0, r = 0, p = 0 } }: KdfDescription): Algorithm {
  const common = { salt: randomBytes(16), keyLength: undefined };
  const [oid] = Object.entries(PRFS).find(([, hash]) => name === `pbkdf2-${hash}`) ?? [];
  if (!oid) return { oid: SCRYPT, parameters: encode(scryptParameters, { ...common, N, r, p }) };
  // DER leaves out a default.
  const prf = oid === HMAC_SHA1 ? undefined : { oid, parameters: Uint8Array.of(5, 0) };
  return { oid: PBKDF2, parameters: encode(pbkdf2Parameters, { ...common, count: iterations, prf }) };
}

function readPbes2(parameters: Uint8Array): Scheme {
  const scheme = decode(pbes2Parameters, parameters);
  const cipher = cipherNamed(lookUp(CIPHERS, scheme.cipher.oid));
  const iv = decode(bytes, scheme.cipher.parameters);
  requireParameters(iv.length === cipher.ivLength, cipher.name);
  return { cipher, iv, kdf: lookUp(KDFS, scheme.kdf.oid)(scheme.kdf.parameters, cipher.keyLength) };
}

function olderScheme(
  cipherName: string,
  kdfFor: (salt: Uint8Array, count: number, keyLength: number) => Kdf,
): (parameters: Uint8Array) => Scheme {
  return (parameters) => {
    const { salt, count } = decode(saltAndCount, parameters);
    const cipher = cipherNamed(cipherName);
    return { cipher, kdf: kdfFor(salt, count, cipher.keyLength) };
  };
}

function lookUp<T>(table: Readonly<Record<string, T>>, oid: string): T {
  const entry = table[oid];
  if (entry) return entry;
  throw new SshwireError('unsupported', `the key is encrypted with the algorithm ${oid}, which is not supported`);
}
