import { decode, encode, struct } from '@sshwire/wire';
import { bitLength } from '@sshwire/wire/bytes';
import { integer, sequence } from '@sshwire/wire/der';
import { type KeyNotes, type KeyType, ofType } from './key-type.js';
import { keyNumber } from './numbers.js';

/** RFC 4253 §6.6. The numbers are big-endian magnitudes. */
export interface DsaKey extends KeyNotes {
  readonly type: 'ssh-dss';
  readonly p: Uint8Array;
  readonly q: Uint8Array;
  readonly g: Uint8Array;
  readonly y: Uint8Array;
}

/** RFC 3279 §2.3.2, Dss-Parms. */
const parametersCodec = sequence(struct({ p: integer, q: integer, g: integer }));

export const dsa: KeyType<DsaKey> = {
  name: 'ssh-dss',
  label: 'DSA',
  fields: ofType('ssh-dss', struct({ p: keyNumber, q: keyNumber, g: keyNumber, y: keyNumber })),
  bits: (key) => bitLength(key.p),
  spki: {
    oid: '1.2.840.10040.4.1',
    read: ({ parameters, key }) => ({
      type: 'ssh-dss',
      ...decode(parametersCodec, parameters),
      y: decode(integer, key),
    }),
    write: (key) => ({ parameters: encode(parametersCodec, key), key: encode(integer, key.y) }),
  },
};
