// The signature as the client sent it, from what ssh2 has made of it.
import { isCertificate, type KeyOrCertificate } from '@sshwire/certs';
import { type Signature, signatureCodec } from '@sshwire/keys';
import { binary, decode, encode, rest, sshText, struct, unsignedMpint } from '@sshwire/wire';
import { startsWith } from '@sshwire/wire/bytes';
import { integer, sequence } from '@sshwire/wire/der';

const derPair = /* @__PURE__ */ sequence(struct({ r: integer, s: integer }));
const sshPair = /* @__PURE__ */ struct({ r: unsignedMpint, s: unsignedMpint });
const pairAndTrailer = /* @__PURE__ */ struct({ pair: sshPair, trailer: rest });
const whole = /* @__PURE__ */ struct({ algorithm: sshText, blob: binary, trailer: rest });
const ED25519_SIGNATURE_LENGTH = 64;

/**
 * ssh2 takes off the name and the length where the name is that of the request, which for a certificate it is not. It then turns
 * ECDSA into DER.
 */
export function restoreSignature(given: Uint8Array, algorithm: string, key: KeyOrCertificate): Signature {
  const isWebAuthn = startsWith(given.subarray(4), 'webauthn-');
  if (isCertificate(key) || isWebAuthn) return decode(signatureCodec, given);
  if (key.type.startsWith('ecdsa-')) return { algorithm, blob: encode(sshPair, decode(derPair, given)) };
  if (!key.type.startsWith('sk-')) return { algorithm, blob: given };
  const length = key.type.startsWith('sk-ecdsa-')
    ? given.length - decode(pairAndTrailer, given).trailer.length
    : ED25519_SIGNATURE_LENGTH;
  return decode(
    signatureCodec,
    encode(whole, { algorithm, blob: given.subarray(0, length), trailer: given.subarray(length) }),
  );
}
