import { type PublicKey, publicKeyCodec } from '@sshwire/keys';
import { encodedLength } from '@sshwire/wire';
import { bitLength, toBigInt } from '@sshwire/wire/bytes';
import type { Subject } from './weakness.js';

export function subjectOf(key: PublicKey): Subject {
  // This refuses whatever is no key, in which no check would find anything.
  encodedLength(publicKeyCodec, key);
  if (!('modulus' in key)) return { key, rsa: undefined };
  return { key, rsa: { n: toBigInt(key.modulus), e: toBigInt(key.exponent), bits: bitLength(key.modulus) } };
}
