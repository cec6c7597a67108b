import type { Hasher, HashName } from '../../types.js';
import { crypto } from './platform.js';

export function hash(name: HashName, data: Uint8Array): Uint8Array {
  return new Uint8Array(crypto().hash(name, data, 'buffer'));
}

export function createHasher(name: HashName): Hasher {
  const state = crypto().createHash(name);
  return { update: (data) => void state.update(data), digest: () => new Uint8Array(state.digest()) };
}

export function hmac(name: HashName, key: Uint8Array, data: Uint8Array): Uint8Array {
  return new Uint8Array(crypto().createHmac(name, key).update(data).digest());
}

export function hashToBase64(name: HashName, data: Uint8Array): string {
  return crypto().hash(name, data, 'base64');
}
