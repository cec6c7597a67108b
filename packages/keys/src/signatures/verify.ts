import { decode, SshwireError } from '@sshwire/wire';
import { isBytes } from '@sshwire/wire/bytes';
import { attemptCheck } from '@sshwire/wire/support';
import { normalize } from '../codec.js';
import type { PublicKey } from '../key-types.js';
import type { SignatureCheck } from './scheme.js';
import { algorithmsOf, schemeOf } from './schemes.js';
import { type Signature, signatureCodec } from './signature.js';

const checks = new WeakMap<PublicKey, SignatureCheck>();

/**
 * Whether `key` made this signature over `data`. A damaged signature or an unknown key type is false. It judges neither
 * strength (SHA-1 and short keys pass) nor a security key's flags. It throws only if `key` is no key, `data` is no bytes,
 * or the platform cannot run the check (`unsupported`).
 *
 * @param signature A `Signature`, or its wire form.
 */
export function isValidSignature(key: PublicKey, data: Uint8Array, signature: Signature | Uint8Array): boolean {
  if (!isBytes(data)) throw new SshwireError('invalid-argument', 'the signed data must be a Uint8Array');
  const check = checks.get(key) ?? prepare(key);
  const verdict = attemptCheck(() => {
    const parsed = isBytes(signature) ? decode(signatureCodec, signature) : signature;
    return isBytes(parsed?.blob) && algorithmsOf(key).includes(parsed.algorithm) && check(data, parsed);
  });
  return verdict === true;
}

function prepare(key: PublicKey): SignatureCheck {
  const copy = normalize(key);
  const check = schemeOf(copy)?.prepare(copy) ?? (() => false);
  checks.set(key, check);
  return check;
}
