import { SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';
import * as backend from '#backend';
import { onPlatform } from './platform-errors.js';
import type { Hasher, HashName } from './types.js';

const HASH_NAMES: ReadonlySet<string> = new Set<HashName>(['md5', 'sha1', 'sha224', 'sha256', 'sha384', 'sha512']);

/** The digest of `data`. An unknown hash is `unsupported`. */
export function hash(name: HashName, data: Uint8Array): Uint8Array {
  return onPlatform(name, () => backend.hash(requireKnown(name), data));
}

/** The digest in padded base64, which Node gives several times faster than bytes. An unknown hash is `unsupported`. */
export function hashToBase64(name: HashName, data: Uint8Array): string {
  return onPlatform(name, () => backend.hashToBase64(requireKnown(name), data));
}

/** A digest of data that arrives in pieces. An unknown hash is `unsupported`. */
export function createHasher(name: HashName): Hasher {
  return onPlatform(name, () => backend.createHasher(requireKnown(name)));
}

/** RFC 2104. An unknown hash is `unsupported`. */
export function hmac(name: HashName, key: Uint8Array, data: Uint8Array): Uint8Array {
  return onPlatform(name, () => backend.hmac(requireKnown(name), key, data));
}

function requireKnown(name: HashName): HashName {
  if (HASH_NAMES.has(name)) return name;
  throw new SshwireError('unsupported', `the hash ${quoteName(name)} is not supported`);
}
