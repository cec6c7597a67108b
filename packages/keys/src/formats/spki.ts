import { publicKeyInfoCodec } from '@sshwire/crypto';
import { type Codec, SshwireError, transform } from '@sshwire/wire';
import { normalize } from '../codec.js';
import { KEY_TYPES, keyTypeNamed, type PublicKey } from '../key-types.js';
import { cannotHold } from './cannot-hold.js';

/** RFC 5280 §4.1, SubjectPublicKeyInfo, in DER. An algorithm or key type that the other side lacks is `unsupported`. */
export const spkiCodec: Codec<PublicKey> = transform(
  publicKeyInfoCodec,
  ({ oid, parameters, key }) => {
    for (const { spki } of KEY_TYPES) {
      const result = spki?.oid === oid && spki.read({ parameters, key });
      if (result) return normalize(result);
    }
    throw new SshwireError('unsupported', `SSH does not use keys of the algorithm ${oid}`);
  },
  (publicKey) => {
    const spki = keyTypeNamed(publicKey.type)?.spki;
    if (!spki) throw cannotHold('SPKI', publicKey);
    return { oid: spki.oid, ...spki.write(publicKey) };
  },
);
