import { aes } from '#backend';
import { chaChaPoly } from './chacha.js';
import type { PacketCipher } from './cipher.js';
import { aesGcm } from './gcm.js';
import { type Mac, withMac } from './with-mac.js';

/** The keys of one direction, each to any length. */
export interface Keys {
  readonly isOutgoing: boolean;
  iv(length: number): Uint8Array;
  cipher(length: number): Uint8Array;
  mac(length: number): Uint8Array;
}

/** A cipher either authenticates by itself, or needs a MAC. */
export type Cipher =
  { readonly alone: (keys: Keys) => PacketCipher } | { readonly withMac: (keys: Keys, mac: Mac) => PacketCipher };

const gcm = (length: number): Cipher => ({ alone: (keys) => aesGcm(keys.cipher(length), keys.iv(12)) });
const blocks = (mode: 'ctr' | 'cbc', length: number): Cipher => ({
  withMac: (keys, mac) =>
    withMac(aes(mode, keys.cipher(length), keys.iv(16), keys.isOutgoing), mac, keys.mac(mac.length)),
});

/** GCM comes first, as ChaCha20 lets an attacker drop messages where the server lacks strict key exchange. */
export const CIPHERS: Readonly<Record<string, Cipher>> = {
  'aes128-gcm@openssh.com': gcm(16),
  'aes256-gcm@openssh.com': gcm(32),
  'chacha20-poly1305@openssh.com': { alone: (keys) => chaChaPoly(keys.cipher(64)) },
  'aes128-ctr': blocks('ctr', 16),
  'aes192-ctr': blocks('ctr', 24),
  'aes256-ctr': blocks('ctr', 32),
  'aes128-cbc': blocks('cbc', 16),
  'aes192-cbc': blocks('cbc', 24),
  'aes256-cbc': blocks('cbc', 32),
};

export const MACS: Readonly<Record<string, Mac>> = {
  'hmac-sha2-256-etm@openssh.com': { hash: 'sha256', length: 32, isEncryptThenMac: true },
  'hmac-sha2-512-etm@openssh.com': { hash: 'sha512', length: 64, isEncryptThenMac: true },
  'hmac-sha2-256': { hash: 'sha256', length: 32, isEncryptThenMac: false },
  'hmac-sha2-512': { hash: 'sha512', length: 64, isEncryptThenMac: false },
  'hmac-sha1-etm@openssh.com': { hash: 'sha1', length: 20, isEncryptThenMac: true },
  'hmac-sha1': { hash: 'sha1', length: 20, isEncryptThenMac: false },
};
