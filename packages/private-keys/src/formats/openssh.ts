import { type KeyOrCertificate, keyOrCertificateCodec, plainKeyOf } from '@sshwire/certs';
import { randomBytes } from '@sshwire/crypto';
import { isKnownKey, isSameKey, type PublicKey } from '@sshwire/keys';
import { formatPem } from '@sshwire/text';
import {
  binary,
  decode,
  encode,
  encodedLength,
  fixedBytes,
  prefixed,
  Reader,
  rest,
  SshwireError,
  sshText,
  struct,
  uint32,
} from '@sshwire/wire';
import { concatBytes, equalBytes } from '@sshwire/wire/bytes';
import { checked, quoteName, secret, withMagic } from '@sshwire/wire/support';
import { type Cipher, cipherNamed, encryptAesCtr, requireWholeBlocks } from '../ciphers/ciphers.js';
import { partsCodec } from '../codec.js';
import { bcrypt } from '../kdf/bcrypt.js';
import type { Kdf, KdfDescription } from '../kdf/kdf.js';
import { PrivateKey, pairOf } from '../private-key.js';
import { mismatch } from '../types/mismatch.js';
import { type Derive, type KeyFile, wiping, wrongPassphrase } from './key-file.js';

export const OPENSSH_LABEL = 'OPENSSH PRIVATE KEY';

const LINE_WIDTH = 70;
const DEFAULT_CIPHER = 'aes256-ctr';
const SALT_LENGTH = 16;

const NO_CIPHER: Cipher = {
  name: 'none',
  keyLength: 0,
  ivLength: 0,
  blockSize: 8,
  tagLength: 0,
  decrypt: (_key, _iv, data) => data,
};

/** OpenSSH PROTOCOL.key. */
const container = withMagic(
  'openssh-key-v1\0',
  struct({
    cipher: sshText,
    kdf: sshText,
    kdfOptions: binary,
    keyCount: checked(uint32, (count) => {
      if (count !== 1) throw new SshwireError('unsupported', 'an OpenSSH private key file must hold exactly one key');
    }),
    publicKey: prefixed(keyOrCertificateCodec),
    privateSection: secret(binary),
    tag: secret(rest),
  }),
);

const bcryptOptions = struct({ salt: binary, rounds: uint32 });

/** The same random word twice, which shows whether decryption worked. */
const checkWords = { check: fixedBytes(4), checkAgain: fixedBytes(4) };

const privateSection = struct({ ...checkWords, parts: partsCodec, comment: sshText, padding: rest });
const unknownSection = struct({ ...checkWords, type: sshText, fields: rest });

export function readOpenSsh(body: Uint8Array): KeyFile {
  const file = decode(container, body);
  const cipher = file.cipher === 'none' ? NO_CIPHER : cipherNamed(file.cipher);
  decode(fixedBytes(cipher.tagLength), file.tag);
  requireWholeBlocks(file.privateSection.length, cipher.blockSize);
  const isLocked = cipher !== NO_CIPHER;
  return {
    format: 'openssh',
    lock: isLocked ? { cipher: cipher.name, kdf: kdfOf(file.kdf, file.kdfOptions, cipher) } : undefined,
    identity: file.publicKey,
    layout: container,
    open(derived) {
      const sealed = concatBytes(file.privateSection, file.tag);
      const plain = cipher.decrypt(derived.subarray(0, cipher.keyLength), derived.subarray(cipher.keyLength), sealed);
      if (!plain) throw wrongPassphrase();
      return wiping(plain, () => {
        if (equalBytes(plain.subarray(0, 4), plain.subarray(4, 8))) return readSection(plain, file.publicKey);
        throw isLocked ? wrongPassphrase() : damaged('its check words differ');
      });
    },
  };
}

export async function writeOpenSsh(key: PrivateKey, derive: Derive, kdf: KdfDescription): Promise<string> {
  const { rounds = 0 } = kdf.parameters;
  const cipher = derive ? cipherNamed(DEFAULT_CIPHER) : NO_CIPHER;
  const salt = randomBytes(SALT_LENGTH);
  const derived = await derive?.(bcrypt(salt, rounds, cipher.keyLength + cipher.ivLength));
  const body = wiping(writeSection(key, cipher.blockSize), (plain) =>
    encode(container, {
      cipher: cipher.name,
      kdf: derived ? 'bcrypt' : 'none',
      kdfOptions: derived ? encode(bcryptOptions, { salt, rounds }) : new Uint8Array(),
      keyCount: 1,
      publicKey: key.publicKey,
      privateSection: derived
        ? encryptAesCtr(derived.subarray(0, cipher.keyLength), derived.subarray(cipher.keyLength), plain)
        : plain,
      tag: new Uint8Array(),
    }),
  );
  return wiping(body, () => formatPem({ label: OPENSSH_LABEL, body }, LINE_WIDTH));
}

function kdfOf(name: string, options: Uint8Array, cipher: Cipher): Kdf {
  if (name === 'none') throw damaged('it has a cipher but no key derivation');
  if (name !== 'bcrypt')
    throw new SshwireError('unsupported', `the key derivation ${quoteName(name)} is not supported`);
  const { salt, rounds } = decode(bcryptOptions, options);
  return bcrypt(salt, rounds, cipher.keyLength + cipher.ivLength);
}

function readSection(plain: Uint8Array, identity: KeyOrCertificate): PrivateKey {
  const outerKey = plainKeyOf(identity);
  if (!isKnownKey(outerKey)) return readUnknownSection(plain, outerKey);
  const { parts, comment, padding } = decode(privateSection, plain);
  if (!equalBytes(padding, countTo(padding.length))) throw damaged('its padding is wrong');
  if (!isSameKey(parts.key, outerKey)) throw mismatch();
  return new PrivateKey(parts, { comment, certificate: parts.certificate });
}

/** Nothing says where the fields of an unknown type end, so the padding and the comment are found from the back. */
function readUnknownSection(plain: Uint8Array, key: PublicKey): PrivateKey {
  const { type, fields } = decode(unknownSection, plain);
  if (type !== key.type) throw mismatch();
  const last = fields.at(-1) ?? 0;
  const end = fields.length - (equalBytes(fields.subarray(fields.length - last), countTo(last)) ? last : 0);
  const reader = new Reader(fields.subarray(0, end));
  for (let start = end - 4; start >= 0; start--) {
    reader.offset = start;
    if (reader.peek(uint32) !== end - start - 4) continue;
    return new PrivateKey({ key, secret: { data: fields.subarray(0, start) } }, { comment: sshText.read(reader) });
  }
  throw damaged('it has no comment field');
}

function writeSection(key: PrivateKey, blockSize: number): Uint8Array {
  const check = randomBytes(4);
  const fields = { check, checkAgain: check, parts: pairOf(key), comment: key.comment, padding: new Uint8Array() };
  const excess = encodedLength(privateSection, fields) % blockSize;
  return encode(privateSection, { ...fields, padding: countTo((blockSize - excess) % blockSize) });
}

function countTo(length: number): Uint8Array {
  return new Uint8Array(length).map((_, index) => index + 1);
}

function damaged(reason: string): SshwireError {
  return new SshwireError('malformed', `the private key is damaged: ${reason}`);
}
