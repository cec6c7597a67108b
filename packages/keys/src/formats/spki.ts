import { type Codec, rest, SshwireError, struct, transform } from '@sshwire/wire';
import { bitString, objectIdentifier, sequence } from '@sshwire/wire/der';
import { normalize } from '../codec.js';
import { KEY_TYPES, keyTypeNamed, type PublicKey } from '../key-types.js';
import { cannotHold } from './cannot-hold.js';

/** RFC 5280 §4.1, SubjectPublicKeyInfo, in DER. An algorithm or key type that the other side lacks is `unsupported`. */
export const spkiCodec: Codec<PublicKey> = transform(
  sequence(struct({ algorithm: sequence(struct({ oid: objectIdentifier, parameters: rest })), key: bitString(rest) })),
  ({ algorithm: { oid, parameters }, key }) => {
    for (const { spki } of KEY_TYPES) {
      const result = spki?.oid === oid && spki.read({ parameters, key });
      if (result) return normalize(result);
    }
    throw new SshwireError('unsupported', `SSH does not use keys of the algorithm ${oid}`);
  },
  (publicKey) => {
    const spki = keyTypeNamed(publicKey.type)?.spki;
    if (!spki) throw cannotHold('SPKI', publicKey);
    const { parameters, key } = spki.write(publicKey);
    return { algorithm: { oid: spki.oid, parameters }, key };
  },
);
