import type { SshwireError } from '@sshwire/wire';
import type { Block } from '../envelopes/block.js';
import type { KeyLine } from '../envelopes/key-line.js';

/** A JSON Web Key, parsed but not checked. */
export interface JsonKey {
  readonly format: 'jwk';
  readonly members: Readonly<Record<string, unknown>>;
}

/** A PuTTY key file from its first field to its MAC, for `parsePpk`. */
export interface PpkText {
  readonly format: 'ppk';
  readonly text: string;
}

/** The wrapping around a key, a certificate or a signature, taken off. */
export type Envelope = KeyLine | Block | PpkText | JsonKey;

/** What an envelope says that it holds. */
export type Contents =
  'public-key' | 'certificate' | 'private-key' | 'signature' | 'krl' | 'x509' | 'pkcs12' | 'pgp' | 'ssh1' | 'other';

/** One envelope in a file. */
export interface Found {
  readonly holds: Contents;
  /** Where it starts; absent for binary and JSON files. */
  readonly line?: number;
  /** What stands before the key on a line of a trust file: options, host names or principals. */
  readonly prefix?: string | undefined;
  /** The `prefix` is from an earlier line, which may be options that a wrap has parted from the key. */
  readonly isPrefixAbove?: boolean;
  /** What had to be undone to read this part of the file, in words, such as `mail quoting`. */
  readonly undone?: readonly string[];
  /** The envelope, or what is wrong with it. */
  readonly envelope: Envelope | SshwireError;
}

/** Whether a type name is that of a certificate. Never fails. */
export function isCertificateType(type: string): boolean {
  return type.endsWith('-cert-v01@openssh.com');
}

export function contentsOfType(type: string): Contents {
  return isCertificateType(type) ? 'certificate' : 'public-key';
}
