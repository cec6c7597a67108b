import { cbc, ctr } from '@noble/ciphers/aes.js';
import { chacha20orig } from '@noble/ciphers/chacha.js';
import { x25519 as curve25519 } from '@noble/curves/ed25519.js';
import { p256, p384, p521 } from '@noble/curves/nist.js';
import type { CurveName } from '@sshwire/crypto';
import { increment } from '../ciphers/counter.js';
import type { Agreement, BlockStream, Gcm } from './types.js';

export { poly1305 } from '@noble/ciphers/_poly1305.js';
export { pow } from '@noble/curves/abstract/modular.js';
export { ml_kem768 } from '@noble/post-quantum/ml-kem.js';

const BLOCK_LENGTH = 16;

/** Browsers give WebCrypto only to secure pages. */
export function hasGcm(): boolean {
  return globalThis.crypto?.subtle !== undefined;
}

export function gcm(secret: Uint8Array): Gcm {
  const name = 'AES-GCM';
  const key = crypto.subtle.importKey('raw', secret, name, false, ['encrypt', 'decrypt']);
  return {
    encrypt: async (iv, additionalData, data) => [
      new Uint8Array(await crypto.subtle.encrypt({ name, iv, additionalData }, await key, data)),
    ],
    decrypt: async (iv, additionalData, sealed) =>
      crypto.subtle.decrypt({ name, iv, additionalData }, await key, sealed).then(
        (data) => new Uint8Array(data),
        () => undefined,
      ),
  };
}

export function aes(mode: 'ctr' | 'cbc', key: Uint8Array, firstIv: Uint8Array, isEncrypting: boolean): BlockStream {
  const iv = firstIv.slice();
  return (data) => {
    if (data.length === 0) return data;
    const cipher = mode === 'ctr' ? ctr(key, iv) : cbc(key, iv, { disablePadding: true });
    const result = isEncrypting ? cipher.encrypt(data) : cipher.decrypt(data);
    if (mode === 'ctr') increment(iv, data.length / BLOCK_LENGTH);
    else iv.set((isEncrypting ? result : data).subarray(-BLOCK_LENGTH));
    return result;
  };
}

export function chacha20(key: Uint8Array, nonce: Uint8Array, block: 0 | 1, data: Uint8Array): Uint8Array {
  return chacha20orig(key, nonce, data, undefined, block);
}

export function x25519(): Agreement {
  const { publicKey, secretKey } = curve25519.keygen();
  return { publicValue: publicKey, secretWith: (peer) => curve25519.getSharedSecret(secretKey, peer) };
}

export function ecdh(name: CurveName): Agreement {
  const curve = { 'P-256': p256, 'P-384': p384, 'P-521': p521 }[name];
  const secretKey = curve.utils.randomSecretKey();
  return {
    publicValue: curve.getPublicKey(secretKey, false),
    secretWith: (peer) => curve.getSharedSecret(secretKey, peer).subarray(1),
  };
}
