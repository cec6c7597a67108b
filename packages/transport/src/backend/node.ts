import type { CurveName } from '@sshwire/crypto';
import type { Agreement, BlockStream, Gcm } from './types.js';

export { poly1305 } from '@noble/ciphers/_poly1305.js';
// Node's own Diffie-Hellman first tests whether the server's prime is one, which takes up to a minute.
export { pow } from '@noble/curves/abstract/modular.js';
export { ml_kem768 } from '@noble/post-quantum/ml-kem.js';

const crypto = process.getBuiltinModule('node:crypto');
const TAG_LENGTH = 16;
const OPENSSL_CURVES = { 'P-256': 'prime256v1', 'P-384': 'secp384r1', 'P-521': 'secp521r1' };

export function hasGcm(): boolean {
  return true;
}

export function gcm(secret: Uint8Array): Gcm {
  const name = secret.length === 16 ? 'aes-128-gcm' : 'aes-256-gcm';
  const key = crypto.createSecretKey(secret);
  return {
    encrypt(iv, associated, data) {
      const cipher = crypto.createCipheriv(name, key, iv).setAAD(associated);
      return [cipher.update(data), cipher.final(), cipher.getAuthTag()];
    },
    decrypt(iv, associated, sealed) {
      const decipher = crypto.createDecipheriv(name, key, iv, { authTagLength: TAG_LENGTH });
      const data = decipher
        .setAAD(associated)
        .setAuthTag(sealed.subarray(-TAG_LENGTH))
        .update(sealed.subarray(0, -TAG_LENGTH));
      try {
        decipher.final();
        return data;
      } catch {
        return undefined;
      }
    },
  };
}

export function aes(mode: 'ctr' | 'cbc', key: Uint8Array, iv: Uint8Array, isEncrypting: boolean): BlockStream {
  const name = `aes-${key.length * 8}-${mode}`;
  const cipher = isEncrypting ? crypto.createCipheriv(name, key, iv) : crypto.createDecipheriv(name, key, iv);
  cipher.setAutoPadding(false);
  return (data) => cipher.update(data);
}

export function chacha20(key: Uint8Array, nonce: Uint8Array, block: 0 | 1, data: Uint8Array): Uint8Array {
  // OpenSSL takes the block's number, little-endian, and the nonce as one IV.
  const iv = new Uint8Array(16);
  iv[0] = block;
  iv.set(nonce, 8);
  return crypto.createCipheriv('chacha20', key, iv).update(data);
}

export function x25519(): Agreement {
  const { publicKey, privateKey } = crypto.generateKeyPairSync('x25519');
  return {
    publicValue: publicKey.export({ format: 'der', type: 'spki' }).subarray(-32),
    secretWith(peer) {
      const key = { kty: 'OKP', crv: 'X25519', x: Buffer.from(peer).toString('base64url') };
      return crypto.diffieHellman({ privateKey, publicKey: crypto.createPublicKey({ key, format: 'jwk' }) });
    },
  };
}

export function ecdh(curve: CurveName): Agreement {
  const pair = crypto.createECDH(OPENSSL_CURVES[curve]);
  return { publicValue: pair.generateKeys(), secretWith: (peer) => pair.computeSecret(peer) };
}
