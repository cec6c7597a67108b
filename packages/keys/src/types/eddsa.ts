import { ALGORITHM_OIDS, type EdwardsName } from '@sshwire/crypto';
import { type Codec, SshwireError } from '@sshwire/wire';
import { checked, ownedBinary, tagged } from '@sshwire/wire/support';
import type { KeyNotes, KeyType } from './key-type.js';

/** RFC 8709. */
export interface Ed25519Key extends KeyNotes {
  readonly type: 'ssh-ed25519';
  /** The 32 bytes of RFC 8032. */
  readonly point: Uint8Array;
}

/** RFC 8709. PuTTY has this type; OpenSSH does not. */
export interface Ed448Key extends KeyNotes {
  readonly type: 'ssh-ed448';
  /** The 57 bytes of RFC 8032. */
  readonly point: Uint8Array;
}

export const ed25519: KeyType<Ed25519Key> = eddsa('ssh-ed25519', {
  crv: 'Ed25519',

  size: 32,
  bits: 256,
});
export const ed448: KeyType<Ed448Key> = eddsa('ssh-ed448', { crv: 'Ed448', size: 57, bits: 448 });

/** As in OpenSSH, only the length is checked on reading. */
export function edwardsPoint(size: number): Codec<Uint8Array> {
  return checked(ownedBinary, (point) => {
    if (point?.length !== size) throw new SshwireError('malformed', `the key must be ${size} bytes long`);
  });
}

function eddsa<Name extends string>(
  type: Name,
  { crv, size, bits }: { crv: EdwardsName; size: number; bits: number },
): KeyType<{ readonly type: Name; readonly point: Uint8Array }> {
  return {
    name: type,
    label: crv.toUpperCase(),
    fields: tagged(type, { point: edwardsPoint(size) }),
    bits: () => bits,
    spki: {
      oid: ALGORITHM_OIDS[crv],
      read: ({ key }) => ({ type, point: key }),
      write: (key) => ({ parameters: new Uint8Array(), key: key.point }),
    },
    jwk: {
      kty: 'OKP',
      crv,
      read: (member) => ({ type, point: member('x') }),
      write: (key) => ({ x: key.point }),
    },
  };
}
