import { formatKeyLine, formatPem, formatRfc4716 } from '@sshwire/text';
import { encode, SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';
import { normalize, publicKeyCodec } from './codec.js';
import { cannotHold } from './formats/cannot-hold.js';
import { toJwk } from './formats/jwk.js';
import { spkiCodec } from './formats/spki.js';
import type { PublicKey } from './key-types.js';
import { pkcs1Codec } from './types/rsa.js';

export type PublicKeyFormat = 'openssh' | 'rfc4716' | 'pkcs1' | 'spki' | 'jwk';

const WRITERS: Readonly<Record<PublicKeyFormat, (key: PublicKey) => string>> = {
  openssh: (key) => formatKeyLine({ body: encode(publicKeyCodec, key), type: key.type, comment: key.comment }),
  rfc4716: (key) =>
    formatRfc4716({ body: encode(publicKeyCodec, key), comment: key.comment, headers: key.headers ?? [] }),
  spki: (key) => formatPem({ label: 'PUBLIC KEY', body: encode(spkiCodec, normalize(key)) }),
  jwk: (key) => JSON.stringify(toJwk(key)),
  pkcs1(key) {
    const normal = normalize(key);
    if (normal.type !== 'ssh-rsa') throw cannotHold('PKCS#1', key);
    return formatPem({ label: 'RSA PUBLIC KEY', body: encode(pkcs1Codec, normal) });
  },
};

/**
 * Writes a key as text. `openssh` and `jwk` give one line without a line ending; the others end in a newline. Only
 * `openssh` and `rfc4716` keep the comment, and a line break in it is `malformed`. A type that the format cannot hold is
 * `unsupported`.
 */
export function formatPublicKey(key: PublicKey, format: PublicKeyFormat = 'openssh'): string {
  if (Object.hasOwn(WRITERS, format)) return WRITERS[format](key);
  const known = Object.keys(WRITERS).join(', ');
  throw new SshwireError('unsupported', `${quoteName(format)} is not a public key format; use one of ${known}`);
}
