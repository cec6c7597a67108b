import { Buffer } from 'node:buffer';
import { createPrivateKey, type KeyObject } from 'node:crypto';
import { intoPkcs8 } from '@sshwire/crypto';
import { wrongKind } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { cannotHold } from './formats/cannot-hold.js';
import { wiping } from './formats/key-file.js';
import { readPkcs8 } from './formats/pkcs8.js';
import { type PrivateKey, pairOf } from './private-key.js';
import { secretTypeOf } from './secret-types.js';

/** The key for `node:crypto`, which `destroy` cannot reach. A security key or ML-DSA is `unsupported`. */
export function toKeyObject(key: PrivateKey): KeyObject {
  const pair = pairOf(key);
  const info = secretTypeOf(pair.key).pkcs8?.write(pair);
  if (!info) throw cannotHold('pkcs8', pair.key);
  return wiping(intoPkcs8(info), (der) => {
    try {
      return createPrivateKey({ key: Buffer.from(der.buffer), format: 'der', type: 'pkcs8' });
    } catch (cause) {
      throw new SshwireError('unsupported', 'node:crypto would not import this key', { cause });
    }
  });
}

/** The SSH form of a private `KeyObject`. A public one is `wrong-kind`; one that SSH cannot use is `unsupported`. */
export function fromKeyObject(key: KeyObject): PrivateKey {
  if (key?.type === 'public') throw wrongKind('public-key', 'private-key');
  if (key?.type !== 'private') throw new SshwireError('invalid-argument', 'expected a private KeyObject');
  return wiping(key.export({ format: 'der', type: 'pkcs8' }), readPkcs8);
}
