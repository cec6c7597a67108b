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
  /** What was undone to read it, such as `mail quoting`. A warning says so too. */
  readonly undone?: readonly string[];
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

export type TrustFormat = 'authorized_keys' | 'known_hosts' | 'allowed_signers';

/** What stands before a key in a trust file. */
export interface LineFacts {
  /** As written. */
  readonly options?: string;
  readonly hosts?: readonly string[];
  readonly marker?: 'cert-authority' | 'revoked';
  /** The principals of an allowed_signers line. */
  readonly signers?: readonly string[];
}

export interface PublicKeyFinding extends Described, KeyFacts, LineFacts {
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

export interface CertificateFinding extends Described, KeyFacts, LineFacts {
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
  /** Present if its validity had ended when it was inspected. */
  readonly expired?: true;
  readonly criticalOptions: readonly OptionFacts[];
  readonly extensions: readonly OptionFacts[];
  readonly caType: string;
  readonly caFingerprint: string;
  readonly signatureAlgorithm: string;
  /** That the CA key inside made the signature. Not that the CA is to be trusted. */
  readonly signatureValid: boolean;
}

/** A detached signature. Its key is the one that claims to have signed: without the message, nothing is checked. */
export interface SignatureFinding extends Described, KeyFacts {
  readonly kind: 'signature';
  readonly namespace: string;
  readonly hash: string;
  readonly signatureAlgorithm: string;
  readonly hasCertificate: boolean;
}

export interface RevokedCertificateFacts {
  /** Null for every CA. */
  readonly caFingerprint: string | null;
  /** In decimal. A serial that is listed twice counts twice. */
  readonly serialCount: string;
  readonly keyIdCount: number;
}

export interface KrlFinding extends Described {
  readonly kind: 'krl';
  /** In decimal. */
  readonly version: string;
  /** Seconds since 1970, in decimal. */
  readonly generatedAt: string;
  readonly comment: string;
  /** Keys revoked whole or by fingerprint. */
  readonly keyCount: number;
  readonly certificates: readonly RevokedCertificateFacts[];
}

export interface SshConfigFinding extends Described {
  readonly kind: 'ssh-config';
  /** The names on Host lines that are no patterns. */
  readonly hosts: readonly string[];
  /** As written. They are not read. */
  readonly includes: readonly string[];
}

export type AgentFormat = 'agent-request' | 'agent-response';

/** A captured agent message. It always has `fields`, with secrets withheld. */
export interface AgentMessageFinding extends Described {
  readonly kind: 'agent-message';
  /** Its type, such as `sign`. */
  readonly message: string;
  readonly keys: readonly { readonly type: string; readonly fingerprint: string | null }[];
  /** In words. */
  readonly constraints: readonly string[];
}

/** A part of the file that could not be read. */
export interface ErrorFinding extends Located {
  readonly kind: 'error';
  readonly code: ErrorCode;
  /** The reason alone; the place is in the other members. */
  readonly message: string;
  readonly path?: string;
  readonly offset?: number;
}

/** One thing in a file, as JSON-ready data that holds no secret. Kinds may be added. */
export type Finding =
  | PublicKeyFinding
  | PrivateKeyFinding
  | CertificateFinding
  | SignatureFinding
  | KrlFinding
  | SshConfigFinding
  | AgentMessageFinding
  | ErrorFinding;

export interface InspectOptions {
  /** Read the input as this, instead of telling by its name and content. */
  readonly as?: TrustFormat | AgentFormat | 'ssh_config' | undefined;
  /** A name such as `authorized_keys` has the file read strictly, as OpenSSH would read it. */
  readonly fileName?: string | undefined;
  /** List each binary field with its offset and bytes. */
  readonly explain?: boolean | undefined;
  /** Draw each key's randomart. */
  readonly randomart?: boolean | undefined;
  /** The public half of the file's private key, if the caller has unlocked it. */
  readonly unlockedKey?: PublicKey | undefined;
  /** Look for weak keys as `auditKey` does with `quick`. By default, in input above 128 KiB. */
  readonly quickAudit?: boolean | undefined;
  /** The moment at which to judge expiry; by default, the present. */
  readonly now?: Date | undefined;
}
