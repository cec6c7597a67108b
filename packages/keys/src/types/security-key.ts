import type { CurveName } from '@sshwire/crypto';
import { sshText } from '@sshwire/wire';
import { tagged } from '@sshwire/wire/support';
import { curveFields } from './ecdsa.js';
import { edwardsPoint } from './eddsa.js';
import type { KeyNotes, KeyType } from './key-type.js';

/** An ECDSA key whose secret stays in a FIDO authenticator (OpenSSH PROTOCOL.u2f). */
export interface SkEcdsaKey extends KeyNotes {
  readonly type: 'sk-ecdsa-sha2-nistp256@openssh.com';
  readonly curve: CurveName;
  readonly point: Uint8Array;
  /** The relying party, usually `ssh:`. It is part of the key. */
  readonly application: string;
}

/** An Ed25519 key whose secret stays in a FIDO authenticator (OpenSSH PROTOCOL.u2f). */
export interface SkEd25519Key extends KeyNotes {
  readonly type: 'sk-ssh-ed25519@openssh.com';
  readonly point: Uint8Array;
  /** The relying party, usually `ssh:`. It is part of the key. */
  readonly application: string;
}

export const skEcdsa: KeyType<SkEcdsaKey> = {
  name: 'sk-ecdsa-sha2-nistp256@openssh.com',
  label: 'ECDSA-SK',
  aliases: ['webauthn-sk-ecdsa-sha2-nistp256@openssh.com'],
  fields: tagged('sk-ecdsa-sha2-nistp256@openssh.com', { ...curveFields('P-256'), application: sshText }),
  bits: () => 256,
};

export const skEd25519: KeyType<SkEd25519Key> = {
  name: 'sk-ssh-ed25519@openssh.com',
  label: 'ED25519-SK',
  fields: tagged('sk-ssh-ed25519@openssh.com', { point: edwardsPoint(32), application: sshText }),
  bits: () => 256,
};
