import type { Header } from '@sshwire/text';
import { type Codec, transform } from '@sshwire/wire';

/** What a key's file said about it. None of it counts in comparisons or fingerprints. */
export interface KeyNotes {
  readonly comment?: string | undefined;
  /** RFC 4716 headers other than the comment. */
  readonly headers?: readonly Header[] | undefined;
}

/** The parts of an X.509 SubjectPublicKeyInfo that depend on the algorithm. */
export interface SpkiParts {
  readonly parameters: Uint8Array;
  readonly key: Uint8Array;
}

/** A public JSON Web Key (RFC 7517). */
export interface Jwk {
  readonly kty: string;
  readonly crv?: string;
  readonly n?: string;
  readonly e?: string;
  readonly x?: string;
  readonly y?: string;
}

/** Everything about a key type except its signatures, which would pull in curve code. */
export interface KeyType<Key extends { readonly type: string }> {
  readonly name: Key['type'];
  /** As `ssh-keygen -l` shows it. */
  readonly label: string;
  /** Signature algorithms whose names OpenSSH also reads as this type. */
  readonly aliases?: readonly string[];
  /** What follows the name on the wire. */
  readonly fields: Codec<Key>;
  bits(key: Key): number;
  readonly spki?: {
    readonly oid: string;
    /** Nothing if the parameters are those of another type with the same OID. */
    read(parts: SpkiParts): Key | undefined;
    write(key: Key): SpkiParts;
  };
  readonly jwk?: {
    readonly kty: string;
    readonly crv?: string;
    read(member: (name: string) => Uint8Array): Key;
    write(key: Key): Readonly<Record<string, Uint8Array>>;
  };
}

/** A layout whose values also say which type they are. */
export function ofType<Name extends string, Fields extends object>(
  type: Name,
  fields: Codec<Fields>,
): Codec<{ readonly type: Name } & Fields> {
  return transform(
    fields,
    (value) => ({ type, ...value }),
    (key) => key,
  );
}
