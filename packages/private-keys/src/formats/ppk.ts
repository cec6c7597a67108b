import { isCertificate, keyOrCertificateCodec, plainKeyOf } from '@sshwire/certs';
import { hash, hmac, randomBytes } from '@sshwire/crypto';
import { decodeKeyBlob, type PublicKey } from '@sshwire/keys';
import { formatPpk, type Ppk, type PpkKeyDerivation } from '@sshwire/text';
import { binary, type Codec, encode, Reader, SshwireError, sshText, struct } from '@sshwire/wire';
import { concatBytes, encodeText, equalBytes } from '@sshwire/wire/bytes';
import { quoteName } from '@sshwire/wire/support';
import { cipherNamed, encryptAesCbc, requireWholeBlocks } from '../ciphers/ciphers.js';
import { quickKdf } from '../kdf/hash-based.js';
import type { Kdf, KdfDescription } from '../kdf/kdf.js';
import { argon2 } from '../kdf/memory-hard.js';
import { PrivateKey, pairOf } from '../private-key.js';
import { secretTypeOf } from '../secret-types.js';
import { type Derive, type KeyFile, wiping, wrongPassphrase } from './key-file.js';

const CIPHER = 'aes256-cbc';
const BLOCK_SIZE = 16;
// What either version derives: the cipher's key, its IV, then the MAC's key.
const IV_START = 32;
const MAC_KEY_START = 48;
const ARGON2_OUTPUT_LENGTH = 80;

/** PuTTY manual, appendix C. */
const macInput = struct({
  algorithm: sshText,
  encryption: sshText,
  comment: sshText,
  publicBlob: binary,
  plain: binary,
});

export function readPpk(ppk: Ppk): KeyFile {
  const identity = decodeKeyBlob(keyOrCertificateCodec, { format: 'line', type: ppk.algorithm, body: ppk.publicBlob });
  const key = plainKeyOf(identity);
  const isLocked = ppk.encryption !== 'none';
  if (isLocked && ppk.encryption !== CIPHER) {
    throw new SshwireError('unsupported', `the PPK encryption ${quoteName(ppk.encryption)} is not supported`);
  }
  requireWholeBlocks(ppk.privateBlob.length, isLocked ? BLOCK_SIZE : 1);
  if (ppk.mac.length !== (ppk.version === 2 ? 20 : 32)) {
    throw new SshwireError('truncated', 'the PPK file has no whole MAC; copy the whole file again');
  }
  return {
    format: `ppk${ppk.version}`,
    lock: isLocked ? { cipher: CIPHER, kdf: kdfOf(ppk.version, ppk.keyDerivation) } : undefined,
    identity,
    comment: ppk.comment,
    open(derived) {
      const plain = isLocked
        ? cipherNamed(CIPHER).decrypt(...keyAndIv(derived), ppk.privateBlob)
        : ppk.privateBlob.slice();
      return wiping(plain ?? new Uint8Array(), (fields) => {
        if (!equalBytes(macOf(ppk, fields, isLocked ? derived : undefined), ppk.mac)) {
          throw isLocked
            ? wrongPassphrase()
            : new SshwireError('malformed', 'the PPK file is damaged: its MAC does not match');
        }
        // Filler may follow the fields.
        const secret = fieldsOf(key).read(new Reader(fields));
        return new PrivateKey(
          { key, secret },
          { comment: ppk.comment, certificate: isCertificate(identity) ? identity : undefined },
        );
      });
    },
  };
}

export async function writePpk(version: 2 | 3, key: PrivateKey, derive: Derive, kdf: KdfDescription): Promise<string> {
  const { memory = 0, passes = 0, parallelism = 0 } = kdf.parameters;
  const argon2Choice = { name: kdf.name.replace('a', 'A'), memory, passes, parallelism };
  const keyDerivation = derive && version === 3 ? { ...argon2Choice, salt: randomBytes(16) } : undefined;
  const derived = await derive?.(kdfOf(version, keyDerivation));
  const identity = key.certificate ?? key.publicKey;
  const head = {
    version,
    algorithm: identity.type,
    encryption: derived ? CIPHER : 'none',
    comment: key.comment,
    publicBlob: encode(keyOrCertificateCodec, identity),
  };
  const padded = wiping(encode(fieldsOf(key.publicKey), pairOf(key).secret), (fields) =>
    concatBytes(fields, randomBytes(derived ? -fields.length & (BLOCK_SIZE - 1) : 0)),
  );
  return wiping(padded, (plain) => {
    const privateBlob = derived ? encryptAesCbc(...keyAndIv(derived), plain) : plain;
    return formatPpk({ ...head, keyDerivation, privateBlob, mac: macOf(head, plain, derived) });
  });
}

function fieldsOf(key: PublicKey): Codec<object> {
  const fields = secretTypeOf(key).ppkFields?.(key);
  if (fields) return fields;
  throw new SshwireError('unsupported', `PPK files with keys of type ${quoteName(key.type)} are not supported`);
}

function kdfOf(version: 2 | 3, derivation: PpkKeyDerivation | undefined): Kdf {
  if (version === 2) return quickKdf('ppk2-sha1', deriveVersion2);
  if (derivation) return argon2(derivation, ARGON2_OUTPUT_LENGTH);
  throw new SshwireError('malformed', 'the encrypted PPK file has no Key-Derivation line');
}

function deriveVersion2(passphrase: Uint8Array): Uint8Array {
  const digest = (prefix: string): Uint8Array => hash('sha1', concatBytes(encodeText(prefix), passphrase));
  const key = concatBytes(digest('\0\0\0\0'), digest('\0\0\0\x01')).subarray(0, IV_START);
  return concatBytes(key, new Uint8Array(BLOCK_SIZE), digest('putty-private-key-file-mac-key'));
}

function keyAndIv(derived: Uint8Array): [key: Uint8Array, iv: Uint8Array] {
  return [derived.subarray(0, IV_START), derived.subarray(IV_START, MAC_KEY_START)];
}

/** Without encryption, version 2 derives from an empty passphrase and version 3 uses an empty key. */
function macOf(
  head: Pick<Ppk, 'version' | 'algorithm' | 'encryption' | 'comment' | 'publicBlob'>,
  plain: Uint8Array,
  derived: Uint8Array = head.version === 2 ? deriveVersion2(new Uint8Array()) : new Uint8Array(),
): Uint8Array {
  const hashName = head.version === 2 ? 'sha1' : 'sha256';
  return wiping(encode(macInput, { ...head, plain }), (input) =>
    hmac(hashName, derived.subarray(MAC_KEY_START), input),
  );
}
