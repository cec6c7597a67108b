import type { PublicKey, Signature } from '@sshwire/keys';

export type CertificateRole = 'user' | 'host';

/** A critical option or an extension. */
export interface CertificateOption {
  readonly name: string;
  /** Empty for a flag. This is what is written and signed. */
  readonly data: Uint8Array;
  /** The text in `data`, if that is exactly one string. */
  readonly value?: string;
}

/** The fields that the authority signs. */
export interface CertificateContents {
  /** Such as `ssh-ed25519-cert-v01@openssh.com`. */
  readonly type: string;
  readonly nonce: Uint8Array;
  /** The key that is certified. */
  readonly publicKey: PublicKey;
  readonly serial: bigint;
  readonly role: CertificateRole;
  readonly keyId: string;
  readonly principals: readonly string[];
  /** Seconds since 1970; see `toDate`. */
  readonly validAfter: bigint;
  /** The first second at which it is no longer valid, or `FOREVER`. */
  readonly validBefore: bigint;
  /** In their order, with any duplicates. */
  readonly criticalOptions: readonly CertificateOption[];
  /** In their order, with any duplicates. */
  readonly extensions: readonly CertificateOption[];
  readonly reserved: Uint8Array;
  /** The key that claims to have signed it. */
  readonly signatureKey: PublicKey;
}

/** An OpenSSH certificate as it was read. Anyone can make one: nothing in it is to be trusted until it is verified. */
export interface Certificate extends CertificateContents {
  readonly signature: Signature;
  /** From the line or block around it; not signed. */
  readonly comment?: string | undefined;
  /** The bytes that it was read from, in base64. They stand for it only while every other field agrees with them. */
  readonly source?: string;
}
