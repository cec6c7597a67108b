import { ALGORITHM_OIDS } from '@sshwire/crypto';
import { type Codec, decode, encode, struct } from '@sshwire/wire';
import { bitLength } from '@sshwire/wire/bytes';
import { integer, sequence } from '@sshwire/wire/der';
import { tagged } from '@sshwire/wire/support';
import { type KeyNotes, type KeyType, ofType } from './key-type.js';
import { keyNumber } from './numbers.js';

/** RFC 4253 §6.6. The numbers are big-endian magnitudes. */
export interface RsaKey extends KeyNotes {
  readonly type: 'ssh-rsa';
  readonly exponent: Uint8Array;
  readonly modulus: Uint8Array;
}

const DER_NULL = Uint8Array.of(5, 0);

/** RFC 8017 §A.1.1, RSAPublicKey. */
export const pkcs1Codec: Codec<RsaKey> = ofType('ssh-rsa', sequence(struct({ modulus: integer, exponent: integer })));

export const rsa: KeyType<RsaKey> = {
  name: 'ssh-rsa',
  label: 'RSA',
  aliases: ['rsa-sha2-256', 'rsa-sha2-512'],
  fields: tagged('ssh-rsa', { exponent: keyNumber, modulus: keyNumber }),
  bits: (key) => bitLength(key.modulus),
  spki: {
    oid: ALGORITHM_OIDS.RSA,
    read: ({ key }) => decode(pkcs1Codec, key),
    write: (key) => ({ parameters: DER_NULL, key: encode(pkcs1Codec, key) }),
  },
  jwk: {
    kty: 'RSA',
    read: (member) => ({ type: 'ssh-rsa', exponent: member('e'), modulus: member('n') }),
    write: (key) => ({ n: key.modulus, e: key.exponent }),
  },
};
