import type { PublicKey } from '@sshwire/keys';
import type { KdfDescription } from '@sshwire/private-keys';
import type { ErrorCode } from '@sshwire/wire';
import type { FieldRow } from './field-rows.js';

interface Located {
  /** Where it starts, in a file of text. */
  readonly line?: number;
}

interface Described extends Located {
  /** Such as `openssh`, `rfc4716` or `ppk3`. */
  readonly format: string;
  /** What its owner should know, in sentences. */
  readonly warnings: readonly string[];
  /** Only with the option `explain`. */
  readonly fields?: readonly FieldRow[];
}

/** What every finding says about its key. */
export interface KeyFacts {
  readonly type: string;
  /** As `ssh-keygen -l` shows it, such as `ED25519-CERT`. */
  readonly label: string;
  /** Null for an unknown type. */
  readonly bits: number | null;
  /** SHA-256, of the plain key. */
  readonly fingerprint: string;
  /** Empty if there is none. */
  readonly comment: string;
  /** Security keys only. */
  readonly application?: string;
  /** Only with the option `randomart`. */
  readonly randomart?: string;
}

export interface PublicKeyFinding extends Described, KeyFacts {
  readonly kind: 'public-key';
}

/** Encrypted PEM, PKCS#8 and ssh.com files hide even their public half. */
export interface HiddenKeyFacts {
  readonly type: null;
  readonly label: null;
  readonly bits: null;
  readonly fingerprint: null;
  readonly comment: string;
}

export type PrivateKeyFinding = Described &
  (KeyFacts | HiddenKeyFacts) & {
    readonly kind: 'private-key';
    readonly encrypted: boolean;
    readonly cipher: string | null;
    readonly kdf: KdfDescription | null;
    readonly hasCertificate: boolean;
  };

export interface OptionFacts {
  readonly name: string;
  /** Absent for a flag, and for data that is not one string. */
  readonly value?: string;
  /** In hexadecimal, if it is neither empty nor one string. */
  readonly data?: string;
}

export interface CertificateFinding extends Described, KeyFacts {
  readonly kind: 'certificate';
  readonly role: 'user' | 'host';
  /** In decimal, as it may exceed what a JSON number holds. */
  readonly serial: string;
  readonly keyId: string;
  readonly principals: readonly string[];
  /** Seconds since 1970, in decimal. */
  readonly validAfter: string;
  /** Seconds since 1970, in decimal; 18446744073709551615 is forever. */
  readonly validBefore: string;
  readonly criticalOptions: readonly OptionFacts[];
  readonly extensions: readonly OptionFacts[];
  readonly caType: string;
  readonly caFingerprint: string;
  readonly signatureAlgorithm: string;
  /** That the CA key inside made the signature. Not that the CA is to be trusted. */
  readonly signatureValid: boolean;
}

/** A part of the file that could not be read. */
export interface ErrorFinding extends Located {
  readonly kind: 'error';
  readonly code: ErrorCode;
  readonly message: string;
}

/** One thing in a file, as JSON-ready data that holds no secret. Kinds may be added. */
export type Finding = PublicKeyFinding | PrivateKeyFinding | CertificateFinding | ErrorFinding;

export interface InspectOptions {
  /** List each binary field with its offset and bytes. */
  readonly explain?: boolean | undefined;
  /** Draw each key's randomart. */
  readonly randomart?: boolean | undefined;
  /** The public half of the file's private key, if the caller has unlocked it. */
  readonly unlockedKey?: PublicKey | undefined;
  /** The moment at which to judge expiry; by default, the present. */
  readonly now?: Date | undefined;
}
