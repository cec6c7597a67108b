import { isCertificate, type KeyOrCertificate, keyOrCertificateCodec, plainKeyOf } from '@sshwire/certs';
import { certificateTypeOf } from '@sshwire/keys';
import { binary, boolean, byte, type Codec, label, prefixed, sshText, struct } from '@sshwire/wire';

export const USERAUTH_REQUEST = 50;

/** RFC 4252 §7, up to the signature. */
export interface KeyRequest {
  readonly message: number;
  readonly user: string;
  readonly service: 'ssh-connection';
  readonly method: 'publickey';
  readonly hasSignature: boolean;
  readonly algorithm: string;
  readonly key: KeyOrCertificate;
}

export const keyRequestCodec: Codec<KeyRequest> = /* @__PURE__ */ struct({
  message: byte,
  user: sshText,
  service: label(['ssh-connection']),
  method: label(['publickey']),
  hasSignature: boolean,
  algorithm: sshText,
  key: prefixed(keyOrCertificateCodec),
});

export const signedDataCodec: Codec<{ readonly sessionId: Uint8Array; readonly request: KeyRequest }> =
  /* @__PURE__ */ struct({ sessionId: binary, request: keyRequestCodec });

/** An algorithm has one name in a request, and for a certificate another in the signature. */
export interface Algorithm {
  readonly inRequest: string;
  readonly inSignature: string;
}

export function algorithmsFor(key: KeyOrCertificate): Algorithm[] {
  const { type } = plainKeyOf(key);
  return (type === 'ssh-rsa' ? ['rsa-sha2-512', 'rsa-sha2-256', type] : [type]).map((inSignature) => ({
    inRequest: isCertificate(key) ? certificateTypeOf(inSignature) : inSignature,
    inSignature,
  }));
}
