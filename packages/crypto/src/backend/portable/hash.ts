import { hmac as nobleHmac } from '@noble/hashes/hmac.js';
import { md5, sha1 } from '@noble/hashes/legacy.js';
import { sha224, sha256, sha384, sha512 } from '@noble/hashes/sha2.js';
import { inThisRealm } from '@sshwire/wire/bytes';
import type { Hasher, HashName } from '../../types.js';

const HASHES = { md5, sha1, sha224, sha256, sha384, sha512 };

export function hash(name: HashName, data: Uint8Array): Uint8Array {
  return HASHES[name](inThisRealm(data));
}

export function createHasher(name: HashName): Hasher {
  const state = HASHES[name].create();
  return { update: (data) => void state.update(inThisRealm(data)), digest: () => state.digest() };
}

export function hmac(name: HashName, key: Uint8Array, data: Uint8Array): Uint8Array {
  return nobleHmac(HASHES[name], inThisRealm(key), inThisRealm(data));
}

export function hashToBase64(name: HashName, data: Uint8Array): string {
  return btoa(String.fromCharCode(...hash(name, data)));
}
