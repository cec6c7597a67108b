import { fromJwk, type Jwk, toJwk } from '@sshwire/keys';
import { decodeBase64Url, encodeBase64Url, wrongKind } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { PrivateKey, pairOf } from '../private-key.js';
import { secretTypeOf } from '../secret-types.js';
import { cannotHold } from './cannot-hold.js';

/** A private JSON Web Key (RFC 7518 §6). It is the secret itself, in strings that cannot be wiped. */
export interface PrivateJwk extends Jwk {
  readonly d: string;
  readonly p?: string;
  readonly q?: string;
  readonly dp?: string;
  readonly dq?: string;
  readonly qi?: string;
}

/** The key in a private JWK. A public one is `wrong-kind`; RSA without its primes, or halves that differ, are `malformed`. */
export function fromPrivateJwk(jwk: object): PrivateKey {
  const members = new Map<string, unknown>(Object.entries(jwk ?? {}));
  const key = fromJwk(Object.fromEntries([...members].filter(([name]) => name !== 'd')));
  if (!members.has('d')) throw wrongKind('public-key', 'private-key');
  const secret = secretTypeOf(key).jwk?.read(key, (name) => {
    const value = members.get(name);
    if (typeof value === 'string') return decodeBase64Url(value);
    throw new SshwireError('malformed', `the JSON Web Key has no text in its member "${name}"`);
  });
  if (!secret) throw cannotHold('jwk', key);
  return new PrivateKey({ key, secret });
}

/** The key as a private JWK, without its comment. JWK has only RSA, ECDSA and EdDSA: any other is `unsupported`. */
export function toPrivateJwk(key: PrivateKey): PrivateJwk {
  const pair = pairOf(key);
  const secrets = secretTypeOf(pair.key).jwk?.write(pair);
  if (!secrets) throw cannotHold('jwk', pair.key);
  const members = Object.entries(secrets).map(([name, bytes]) => [name, encodeBase64Url(bytes)]);
  return { ...toJwk(pair.key), ...Object.fromEntries(members) };
}
