import { Buffer } from 'node:buffer';
import { createPublicKey, type KeyObject } from 'node:crypto';
import { wrongKind } from '@sshwire/text';
import { decode, encode, SshwireError } from '@sshwire/wire';
import { normalize } from './codec.js';
import { spkiCodec } from './formats/spki.js';
import type { PublicKey } from './key-types.js';

/** The key for `node:crypto`. A security key, ML-DSA, or a key that the runtime refuses is `unsupported`. */
export function toKeyObject(key: PublicKey): KeyObject {
  const der = Buffer.from(encode(spkiCodec, normalize(key)));
  try {
    return createPublicKey({ key: der, format: 'der', type: 'spki' });
  } catch (cause) {
    throw new SshwireError('unsupported', 'node:crypto would not import this key', { cause });
  }
}

/** The SSH form of a public `KeyObject`. A private one is `wrong-kind`; one that SSH cannot use is `unsupported`. */
export function fromKeyObject(key: KeyObject): PublicKey {
  if (key?.type === 'private') throw wrongKind('private-key', 'public-key');
  if (key?.type !== 'public') throw new SshwireError('invalid-argument', 'expected a public KeyObject');
  return decode(spkiCodec, key.export({ format: 'der', type: 'spki' }));
}
