// The private keys of ssh.com (Tectia) and SecureCRT. They are read, never written.
import { hash } from '@sshwire/crypto';
import type { Block } from '@sshwire/text';
import { binary, type Codec, decode, Reader, SshwireError, sshText, struct, uint32 } from '@sshwire/wire';
import { bitLength, concatBytes, trimZeros } from '@sshwire/wire/bytes';
import { quoteName, secret } from '@sshwire/wire/support';
import { cipherNamed, requireWholeBlocks } from '../ciphers/ciphers.js';
import { quickKdf } from '../kdf/hash-based.js';
import { PrivateKey } from '../private-key.js';
import { dsaPair } from '../types/dsa.js';
import { rsaPair } from '../types/rsa.js';
import type { Pair } from '../types/secret-type.js';
import { type KeyFile, wiping, wrongPassphrase } from './key-file.js';

export const SSHCOM_LABEL = 'SSH2 ENCRYPTED PRIVATE KEY';

const MAGIC = 0x3f6ff9eb;
const CIPHER = '3des-cbc';
const BLOCK_SIZE = 8;

/** A count of bits, then the bytes that hold them. */
const number: Codec<Uint8Array> = {
  read: (reader) => trimZeros(reader.readBytes(Math.ceil(reader.readUint32() / 8))),
  write(writer, magnitude) {
    writer.writeUint32(bitLength(magnitude));
    writer.writeBytes(trimZeros(magnitude));
  },
};

const container = struct({ magic: uint32, length: uint32, type: sshText, cipher: sshText, data: secret(binary) });

// Its u is P⁻¹ mod Q, so its first prime is OpenSSH's q.
const rsaFields = struct({ exponent: number, d: number, modulus: number, iqmp: number, q: number, p: number });
const dsaFields = struct({ predefined: uint32, p: number, g: number, q: number, y: number, x: number });

const TYPES: readonly (readonly [prefix: string, read: (reader: Reader) => Pair])[] = [
  ['if-modn{sign{rsa', (reader) => rsaPair(rsaFields.read(reader))],
  ['dl-modp{sign{dsa', (reader) => dsaPair(dsaFields.read(reader))],
];

export function readSshCom({ body, comment }: Block): KeyFile {
  const file = decode(container, body);
  if (file.magic !== MAGIC) throw new SshwireError('malformed', 'the data is not an ssh.com private key');
  const [, readPair] = TYPES.find(([prefix]) => file.type.startsWith(prefix)) ?? [];
  if (!readPair)
    throw new SshwireError('unsupported', `ssh.com keys of type ${quoteName(file.type)} are not supported`);
  const read = (plain: Uint8Array): PrivateKey =>
    new PrivateKey(readPair(new Reader(binary.read(new Reader(plain)))), { comment });
  const known = { format: 'sshcom', comment, layout: container } as const;
  if (file.cipher === 'none') return { ...known, open: () => read(file.data) };
  if (file.cipher !== CIPHER)
    throw new SshwireError('unsupported', `the cipher ${quoteName(file.cipher)} is not supported`);
  requireWholeBlocks(file.data.length, BLOCK_SIZE);
  return {
    ...known,
    lock: { cipher: CIPHER, kdf: quickKdf('sshcom-md5', deriveKey) },
    open: (key) => wiping(decrypt(key, file.data), read),
  };
}

function deriveKey(passphrase: Uint8Array): Uint8Array {
  const first = hash('md5', passphrase);
  return concatBytes(first, hash('md5', concatBytes(passphrase, first))).subarray(0, 24);
}

/** The only sign of the right passphrase is a length that fits, with no more than a block of filler after it. */
function decrypt(key: Uint8Array, data: Uint8Array): Uint8Array {
  const plain = cipherNamed(CIPHER).decrypt(key, new Uint8Array(BLOCK_SIZE), data) ?? new Uint8Array();
  const filler = plain.length - 4 - new Reader(plain).readUint32();
  if (filler < 0 || filler > BLOCK_SIZE) throw wrongPassphrase();
  return plain;
}
