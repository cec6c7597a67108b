import type { KeyOrCertificate } from '@sshwire/certs';
import { type Codec, SshwireError } from '@sshwire/wire';
import type { Kdf } from '../kdf/kdf.js';
import type { PrivateKey } from '../private-key.js';

/** The formats that sshwire writes. It also reads `sshcom` and `dropbear`. */
export type PrivateKeyFormat = 'openssh' | 'ppk3' | 'ppk2' | 'pkcs8' | 'pem' | 'jwk';

/** A key file as far as it can be read without its passphrase. */
export interface KeyFile {
  readonly format: PrivateKeyFormat | 'sshcom' | 'dropbear';
  readonly lock?: { readonly cipher: string; readonly kdf: Kdf } | undefined;
  /** What the file says in the clear. */
  readonly identity?: KeyOrCertificate;
  readonly comment?: string | undefined;
  /** The layout of the envelope's body, if some of that is not secret. */
  readonly layout?: Codec<unknown>;
  /** @param derived What the lock's KDF made of the passphrase; empty if there is no lock. */
  open(derived: Uint8Array): PrivateKey;
}

/** Runs a KDF over the new passphrase. Absent when a key is written without one. */
export type Derive = ((kdf: Kdf) => Promise<Uint8Array>) | undefined;

export function wrongPassphrase(): SshwireError {
  return new SshwireError('wrong-passphrase', 'the passphrase is wrong');
}

/** Zeroes `secret` once `use` is done with it. */
export function wiping<T>(secret: Uint8Array, use: (secret: Uint8Array) => T): T {
  try {
    return use(secret);
  } finally {
    secret.fill(0);
  }
}
