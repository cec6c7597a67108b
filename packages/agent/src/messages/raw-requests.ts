import { certifiedTypeOf } from '@sshwire/keys';
import { binary, type Codec, decode, type Reader, SshwireError, sshText } from '@sshwire/wire';
import { quoteName, secret } from '@sshwire/wire/support';
import { type RequestWith, requestLayout } from './request-layout.js';

/**
 * A request to an agent, in which a key to add is the bytes from its type's name to its last secret field. In one that was read,
 * those bytes, `passphrase` and `pin` are not enumerable, so that logs do not show them.
 */
export type Request = RequestWith<Uint8Array>;

/**
 * A private key has no length of its own, so its fields are counted: how many strings follow the type's name in a plain key, and
 * in a certified one. A security key's flags and two more strings come after those.
 */
const STRING_COUNTS: readonly (readonly [type: RegExp, plain: number, certified: number])[] = [
  [/^ssh-ed(?:25519|448)$/, 2, 3],
  [/^ssh-rsa$/, 6, 5],
  [/^ecdsa-/, 3, 2],
  [/^ssh-dss$/, 5, 2],
  [/^ssh-mldsa44-/, 2, 2],
  [/^sk-ecdsa-/, 3, 2],
  [/^sk-ssh-ed25519/, 2, 3],
];

const keyBytes: Codec<Uint8Array> = {
  read: (reader) => reader.readCopy(reader.peek(keyLength)),
  write(writer, bytes) {
    // Bytes beyond the key would be read as the comment and the constraints.
    decode(keyLength, bytes);
    writer.writeBytes(bytes);
  },
};

const keyLength: Codec<number> = { read: skipKey, write() {} };

function skipKey(reader: Reader): number {
  const start = reader.offset;
  const name = sshText.read(reader);
  const certified = certifiedTypeOf(name);
  const type = certified ?? name;
  const counts = STRING_COUNTS.find(([pattern]) => pattern.test(type));
  if (!counts) throw new SshwireError('unsupported', `private keys of type ${quoteName(name)} are not supported`);
  skipStrings(reader, counts[certified ? 2 : 1]);
  if (type.startsWith('sk-')) {
    reader.readByte();
    skipStrings(reader, 2);
  }
  return reader.offset - start;
}

function skipStrings(reader: Reader, count: number): void {
  for (let index = 0; index < count; index++) binary.read(reader);
}

/**
 * One request (RFC 9987), without its frame's length. A key to add is not checked, so this needs no cryptography. Unknown
 * messages and keys are carried along; a known message of the wrong shape is `truncated`, `trailing-data` or `malformed`.
 */
export const requestCodec: Codec<Request> = requestLayout(secret(keyBytes));
