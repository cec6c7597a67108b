import type { KeyInfo } from '@sshwire/crypto';
import type { PublicKey, RawSign } from '@sshwire/keys';
import type { Codec, Reader } from '@sshwire/wire';

/** Both halves of a key. The secret's byte arrays are what `destroy` zeroes. */
export interface Pair<Key extends PublicKey = PublicKey, Secret extends object = object> {
  readonly key: Key;
  readonly secret: Secret;
}

/** Everything about the private half of a key type. A format that the type has no entry for cannot hold it. */
export interface SecretType<Key extends PublicKey = PublicKey, Secret extends object = object> {
  readonly name: Key['type'];
  /** The public fields in OpenSSH's private layout, if they are not those of the public key. */
  readonly publicFields?: Codec<Key>;
  /** What follows the public fields in OpenSSH's private layout. */
  secretFields(key: Key): Codec<Secret>;
  /** The public fields that OpenSSH repeats between a certificate and the secret fields. */
  repeatedFields?(key: Key): Uint8Array;
  /** The secret with what follows from the rest of it put right, as some writers get that wrong. */
  rederive?(pair: Pair<Key, Secret>): Secret;
  isMatch(pair: Pair<Key, Secret>): boolean;
  signer?(pair: Pair<Key, Secret>): RawSign;
  generate?(bits: number | undefined): Promise<Pair<Key, Secret>>;
  /** For a type whose secret is nothing but a seed. */
  fromSeed?(seed: Uint8Array): Pair<Key, Secret>;
  /** Set for a type that OpenSSH would refuse in its own format. */
  readonly isUnknownToOpenSsh?: boolean;
  ppkFields?(key: Key): Codec<Secret>;
  /** What follows the type's name in a Dropbear file. */
  readonly dropbear?: (reader: Reader) => Pair<Key, Secret>;
  readonly pkcs8?: {
    readonly oid: string;
    read(info: KeyInfo & { readonly publicKey?: Uint8Array | undefined }): Pair<Key, Secret>;
    write(pair: Pair<Key, Secret>): KeyInfo;
  };
  readonly pem?: { readonly label: string; readonly codec: Codec<Pair<Key, Secret>> };
  readonly jwk?: {
    read(key: Key, member: (name: string) => Uint8Array): Secret;
    write(pair: Pair<Key, Secret>): Readonly<Record<string, Uint8Array>>;
  };
}
