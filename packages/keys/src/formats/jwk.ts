import { decodeBase64Url, encodeBase64Url, wrongKind } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';
import { normalize } from '../codec.js';
import { KEY_TYPES, keyTypeNamed, type PublicKey } from '../key-types.js';
import type { Jwk } from '../types/key-type.js';
import { cannotHold } from './cannot-hold.js';

/** The key as a JSON Web Key, without its comment. JWK has only RSA, ECDSA and EdDSA: any other is `unsupported`. */
export function toJwk(key: PublicKey): Jwk {
  const normal = normalize(key);
  const jwk = keyTypeNamed(key.type)?.jwk;
  if (!jwk) throw cannotHold('JWK', key);
  const members = Object.entries(jwk.write(normal)).map(([name, bytes]) => [name, encodeBase64Url(bytes)]);
  return { kty: jwk.kty, ...(jwk.crv && { crv: jwk.crv }), ...Object.fromEntries(members) };
}

/** The key in a JSON Web Key. A private one is `wrong-kind`, and a type that SSH lacks is `unsupported`. */
export function fromJwk(jwk: object): PublicKey {
  const members = new Map<string, unknown>(Object.entries(jwk ?? {}));
  if (members.has('d')) throw wrongKind('private-key', 'public-key');
  const [kty, crv] = [members.get('kty'), members.get('crv')];
  if (typeof kty !== 'string') throw missing('kty');
  const type = KEY_TYPES.find((row) => row.jwk?.kty === kty && (!row.jwk.crv || row.jwk.crv === crv))?.jwk;
  if (!type) {
    throw new SshwireError(
      'unsupported',
      `SSH does not use JSON Web Keys of type ${quoteName(kty)}${typeof crv === 'string' ? ` on ${quoteName(crv)}` : ''}`,
    );
  }
  return normalize(
    type.read((name) => {
      const value = members.get(name);
      if (typeof value !== 'string') throw missing(name);
      return decodeBase64Url(value);
    }),
  );
}

function missing(name: string): SshwireError {
  return new SshwireError('malformed', `the JSON Web Key has no text in its member "${name}"`);
}
