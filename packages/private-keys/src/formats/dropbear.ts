// Dropbear's private keys: bare binary, never encrypted. They are read, never written.
import { Reader, SshwireError, sshText } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';
import { PrivateKey } from '../private-key.js';
import { secretTypeNamed } from '../secret-types.js';
import type { KeyFile } from './key-file.js';

export const DROPBEAR_LABEL = 'DROPBEAR PRIVATE KEY';

export function readDropbear(body: Uint8Array): KeyFile {
  return {
    format: 'dropbear',
    open() {
      const reader = new Reader(body);
      const name = sshText.read(reader);
      const pair = secretTypeNamed(name)?.dropbear?.(reader);
      if (!pair) throw new SshwireError('unsupported', `Dropbear keys of type ${quoteName(name)} are not supported`);
      return new PrivateKey(pair);
    },
  };
}
