// RFC 5656, RFC 8731, and the hybrid of draft-ietf-sshm-mlkem-hybrid-kex.
import { type CurveName, hash, isOnCurve } from '@sshwire/crypto';
import { binary, type Codec, decode, encode, SshwireError, unsignedMpint } from '@sshwire/wire';
import { concatBytes } from '@sshwire/wire/bytes';
import { ecdh, ml_kem768, x25519 } from '#backend';
import type { Agreement } from '../backend/types.js';
import { ecdhInitCodec, ecdhReplyCodec } from '../messages.js';
import type { Exchange } from './exchange.js';

const X25519_LENGTH = 32;
const CIPHERTEXT_LENGTH = 1088;

export function curve25519(): Exchange {
  return withStrings(x25519(), (value) => value.length === X25519_LENGTH, unsignedMpint);
}

export function nistCurve(curve: CurveName): Exchange {
  return withStrings(ecdh(curve), (value) => isOnCurve(curve, value), unsignedMpint);
}

export function mlKem768x25519(): Exchange {
  const [classical, { publicKey, secretKey }] = [x25519(), ml_kem768.keygen()];
  const hybrid: Agreement = {
    publicValue: concatBytes(publicKey, classical.publicValue),
    secretWith(value) {
      const fromKem = ml_kem768.decapsulate(value.subarray(0, CIPHERTEXT_LENGTH), secretKey);
      secretKey.fill(0);
      return hash('sha256', concatBytes(fromKem, classical.secretWith(value.subarray(CIPHERTEXT_LENGTH))));
    },
  };
  return withStrings(hybrid, (value) => value.length === CIPHERTEXT_LENGTH + X25519_LENGTH, binary);
}

function* withStrings(
  agreement: Agreement,
  isValid: (value: Uint8Array) => boolean,
  secretCodec: Codec<Uint8Array>,
): Exchange {
  const { publicValue } = agreement;
  const question = { payload: encode(ecdhInitCodec, { value: publicValue }), answer: ecdhReplyCodec.number };
  const { hostKey, value, signature } = decode(ecdhReplyCodec, yield question);
  const secret = isValid(value) ? secretOf(agreement, value) : undefined;
  if (!secret) throw badPublicValue();
  const transcript = concatBytes(encode(binary, publicValue), encode(binary, value));
  return { hostKey, signature, transcript, secret: encode(secretCodec, secret) };
}

function secretOf(agreement: Agreement, value: Uint8Array): Uint8Array | undefined {
  try {
    return agreement.secretWith(value);
  } catch {
    return undefined;
  }
}

export function badPublicValue(): SshwireError {
  return new SshwireError('malformed', "the server's value in the key exchange is not valid");
}
