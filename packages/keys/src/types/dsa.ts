import { ALGORITHM_OIDS, dsaKeyInfo, dsaParametersCodec } from '@sshwire/crypto';
import { decode } from '@sshwire/wire';
import { bitLength } from '@sshwire/wire/bytes';
import { integer } from '@sshwire/wire/der';
import { tagged } from '@sshwire/wire/support';
import type { KeyNotes, KeyType } from './key-type.js';
import { keyNumber } from './numbers.js';

/** RFC 4253 §6.6. The numbers are big-endian magnitudes. */
export interface DsaKey extends KeyNotes {
  readonly type: 'ssh-dss';
  readonly p: Uint8Array;
  readonly q: Uint8Array;
  readonly g: Uint8Array;
  readonly y: Uint8Array;
}

export const dsa: KeyType<DsaKey> = {
  name: 'ssh-dss',
  label: 'DSA',
  fields: tagged('ssh-dss', { p: keyNumber, q: keyNumber, g: keyNumber, y: keyNumber }),
  bits: (key) => bitLength(key.p),
  spki: {
    oid: ALGORITHM_OIDS.DSA,
    read: ({ parameters, key }) => ({
      type: 'ssh-dss',
      ...decode(dsaParametersCodec, parameters),
      y: decode(integer, key),
    }),
    write: (key) => dsaKeyInfo(key, key.y),
  },
};
