import { hash } from '@sshwire/crypto';
import { encodeBase64Url } from '@sshwire/text';
import { byte, encode, rest, SshwireError, struct, uint32 } from '@sshwire/wire';
import { encodeText, equalBytes } from '@sshwire/wire/bytes';
import type { SignatureCheck } from './scheme.js';
import { type Signature, WEBAUTHN_ALGORITHMS } from './signature.js';

const ATTESTED_DATA = 0x40;
const EXTENSION_DATA = 0x80;

/** What a FIDO authenticator signs (WebAuthn §6.1). */
const assertionCodec = /* @__PURE__ */ struct({
  applicationHash: rest,
  flags: byte,
  counter: uint32,
  extensions: rest,
  messageHash: rest,
});

/** Applies a plain key's check to what the authenticator signed in place of the data. */
export function throughAuthenticator(application: string, check: SignatureCheck): SignatureCheck {
  const applicationHash = hash('sha256', encodeText(application));
  return (data, signature) => {
    const { flags, counter } = signature;
    if (flags === undefined || counter === undefined) return false;
    const { message, extensions } = WEBAUTHN_ALGORITHMS.includes(signature.algorithm)
      ? webAuthnParts(data, signature)
      : { message: data, extensions: new Uint8Array() };
    const messageHash = hash('sha256', message);
    return check(encode(assertionCodec, { applicationHash, flags, counter, extensions, messageHash }), signature);
  };
}

/** A browser signs its own JSON, with the data as the challenge. OpenSSH compares the start of it, and parses nothing. */
function webAuthnParts(
  data: Uint8Array,
  { flags = 0, origin, clientData, extensions }: Signature,
): { message: Uint8Array; extensions: Uint8Array } {
  const start = encodeText(`{"type":"webauthn.get","challenge":"${encodeBase64Url(data)}","origin":"${origin}"`);
  if (
    origin === undefined ||
    origin.includes('"') ||
    !clientData ||
    !equalBytes(clientData.subarray(0, start.length), start)
  ) {
    throw new SshwireError('bad-signature', 'the client data is for another message or origin');
  }
  if (!extensions || flags & ATTESTED_DATA || Boolean(flags & EXTENSION_DATA) !== extensions.length > 0) {
    throw new SshwireError('bad-signature', 'the flags disagree with the extensions');
  }
  return { message: clientData, extensions };
}
