import { poly1305 } from '@noble/ciphers/_poly1305.js';
import { cbc, ctr, gcm } from '@noble/ciphers/aes.js';
import { chacha20orig } from '@noble/ciphers/chacha.js';
import { SshwireError } from '@sshwire/wire';
import { concatBytes, equalBytes } from '@sshwire/wire/bytes';
import { quoteName } from '@sshwire/wire/support';
import { tripleDes } from './des.js';

/** A cipher without padding, as each format pads in its own way. */
export interface Cipher {
  /** OpenSSH's name, or one in its style. */
  readonly name: string;
  readonly keyLength: number;
  readonly ivLength: number;
  /** The length of the data is a multiple of this. */
  readonly blockSize: number;
  readonly tagLength: number;
  /** `data` ends in the tag, if there is one. Nothing if that does not match. */
  decrypt(key: Uint8Array, iv: Uint8Array, data: Uint8Array): Uint8Array | undefined;
}

const DES_BLOCK = 8;
const TAG_LENGTH = 16;
/** Four times the largest real key. It bounds the time that our plain DES can take. */
const MAX_ENCRYPTED_LENGTH = 65_536;

const CIPHERS: readonly Cipher[] = [
  ...[16, 24, 32].flatMap(aesModes),
  des('des-cbc', 8, desCbc),
  des('2des-cbc', 16, desCbc),
  des('3des-cbc', 24, desCbc),
  { ...des('3des-cfb', 24, desCfb), blockSize: 1 },
  {
    name: 'chacha20-poly1305@openssh.com',
    keyLength: 64,
    ivLength: 0,
    blockSize: 8,
    tagLength: TAG_LENGTH,
    decrypt: openSshChaCha,
  },
];

export function cipherNamed(name: string): Cipher {
  const cipher = CIPHERS.find((candidate) => candidate.name === name);
  if (cipher) return cipher;
  throw new SshwireError('unsupported', `the cipher ${quoteName(name)} is not supported`);
}

/** Finds damage before a key derivation could be wasted on it, or a passphrase blamed for it. */
export function requireWholeBlocks(length: number, blockSize: number): void {
  if (length > MAX_ENCRYPTED_LENGTH)
    throw new SshwireError('limit-exceeded', 'the private data is longer than the limit of 64 KiB');
  if (length > 0 && length % blockSize === 0) return;
  throw new SshwireError('truncated', 'the private data is not whole blocks; copy the whole file again');
}

export function encryptAesCbc(key: Uint8Array, iv: Uint8Array, data: Uint8Array): Uint8Array {
  return cbc(key, iv, { disablePadding: true }).encrypt(data);
}

export function encryptAesCtr(key: Uint8Array, iv: Uint8Array, data: Uint8Array): Uint8Array {
  return ctr(key, iv).encrypt(data);
}

function aesModes(keyLength: number): Cipher[] {
  const mode = (suffix: string, decrypt: Cipher['decrypt']): Cipher => {
    return { name: `aes${keyLength * 8}-${suffix}`, keyLength, ivLength: 16, blockSize: 16, tagLength: 0, decrypt };
  };
  return [
    mode('ctr', encryptAesCtr),
    mode('cbc', (key, iv, data) => cbc(key, iv, { disablePadding: true }).decrypt(data)),
    { ...mode('gcm@openssh.com', aesGcm), ivLength: 12, tagLength: TAG_LENGTH },
  ];
}

function aesGcm(key: Uint8Array, iv: Uint8Array, data: Uint8Array): Uint8Array | undefined {
  try {
    return gcm(key, iv).decrypt(data);
  } catch {
    return undefined;
  }
}

/** Not RFC 8439: half the key, a zero nonce, and a tag over the bare ciphertext. */
function openSshChaCha(key: Uint8Array, _iv: Uint8Array, data: Uint8Array): Uint8Array | undefined {
  const ciphertext = data.subarray(0, -TAG_LENGTH);
  // The first block of the stream gives the tag's key, and the data starts at the second.
  const stream = chacha20orig(key.slice(0, 32), new Uint8Array(8), concatBytes(new Uint8Array(64), ciphertext));
  const isAuthentic = equalBytes(poly1305(ciphertext, stream.subarray(0, 32)), data.subarray(-TAG_LENGTH));
  return isAuthentic ? stream.subarray(64) : undefined;
}

function des(name: string, keyLength: number, decrypt: Cipher['decrypt']): Cipher {
  return { name, keyLength, ivLength: DES_BLOCK, blockSize: DES_BLOCK, tagLength: 0, decrypt };
}

function desCbc(key: Uint8Array, iv: Uint8Array, data: Uint8Array): Uint8Array {
  const decrypt = tripleDes(key, 'decrypt');
  return chained(iv, data, (block, previous) => xor(decrypt(block), previous));
}

function desCfb(key: Uint8Array, iv: Uint8Array, data: Uint8Array): Uint8Array {
  const encrypt = tripleDes(key, 'encrypt');
  return chained(iv, data, (block, previous) => xor(block, encrypt(previous)));
}

function chained(
  iv: Uint8Array,
  data: Uint8Array,
  open: (block: Uint8Array, previous: Uint8Array) => Uint8Array,
): Uint8Array {
  const plain = new Uint8Array(data.length);
  for (let start = 0; start < data.length; start += DES_BLOCK) {
    plain.set(
      open(data.subarray(start, start + DES_BLOCK), start === 0 ? iv : data.subarray(start - DES_BLOCK, start)),
      start,
    );
  }
  return plain;
}

function xor(bytes: Uint8Array, mask: Uint8Array): Uint8Array {
  return bytes.map((byte, index) => byte ^ (mask[index] ?? 0));
}
