import { fixedBytes, prefixed, struct } from '@sshwire/wire';
import { owned } from '@sshwire/wire/support';
import { type KeyNotes, type KeyType, ofType } from './key-type.js';

/** The post-quantum composite of OpenSSH 10.4: a signature is valid only if both keys made it. */
export interface MlDsa44Ed25519Key extends KeyNotes {
  readonly type: 'ssh-mldsa44-ed25519@openssh.com';
  readonly mldsa: Uint8Array;
  readonly ed25519: Uint8Array;
}

export const mlDsa44Ed25519: KeyType<MlDsa44Ed25519Key> = {
  name: 'ssh-mldsa44-ed25519@openssh.com',
  label: 'MLDSA44-ED25519',
  fields: ofType(
    'ssh-mldsa44-ed25519@openssh.com',
    prefixed(struct({ mldsa: owned(fixedBytes(1312)), ed25519: owned(fixedBytes(32)) })),
  ),
  bits: () => 256,
};
