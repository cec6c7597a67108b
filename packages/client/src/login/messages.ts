// RFC 4252, RFC 4256, and OpenSSH's host-bound variant of publickey.
import { isCertificate, type KeyOrCertificate, keyOrCertificateCodec, plainKeyOf } from '@sshwire/certs';
import { certificateTypeOf } from '@sshwire/keys';
import { binary, boolean, type Codec, counted, label, prefixed, rest, sshText, struct } from '@sshwire/wire';
import { anyText, type MessageCodec, numbered } from '@sshwire/wire/support';

const REQUEST = 50;
export const SUCCESS = 52;
/** It means three things, by the method that is pending. */
export const METHOD_REPLY = 60;
export const SERVICE = 'ssh-connection';
const MAX_PROMPTS = 100;

const heading = { user: sshText, service: label([SERVICE]), method: sshText };
type Heading = { readonly user: string; readonly service: typeof SERVICE; readonly method: string };

export const noneRequestCodec: Codec<Heading> = numbered(REQUEST, struct(heading));

export const passwordRequestCodec: Codec<Heading & { readonly isChange: boolean; readonly password: string }> =
  numbered(REQUEST, struct({ ...heading, isChange: boolean, password: sshText }));

export const questionsRequestCodec: Codec<Heading & { readonly language: string; readonly submethods: string }> =
  numbered(REQUEST, struct({ ...heading, language: sshText, submethods: sshText }));

/** A publickey request, up to the host's key or the signature. */
export interface KeyRequest extends Heading {
  readonly hasSignature: boolean;
  readonly algorithm: string;
  readonly key: KeyOrCertificate;
}

/** RFC 4252 §7, up to the signature. It fails as its fields do. */
export const keyRequestCodec: Codec<KeyRequest> = numbered(
  REQUEST,
  struct({ ...heading, hasSignature: boolean, algorithm: sshText, key: prefixed(keyOrCertificateCodec) }),
);

/** What a key signs to log in. A host-bound request adds the host's key. It fails as its fields do. */
export const signedDataCodec: Codec<{ readonly sessionId: Uint8Array; readonly request: KeyRequest }> = struct({
  sessionId: binary,
  request: keyRequestCodec,
});

export const failureCodec: MessageCodec<{ readonly methods: string; readonly isPartial: boolean }> = numbered(
  51,
  struct({ methods: anyText, isPartial: boolean }),
);

/** Some servers add bytes after the language. */
export const bannerCodec: MessageCodec<{ readonly text: string; readonly language: Uint8Array }> = numbered(
  53,
  struct({ text: anyText, language: rest }),
);

export const keyAcceptedCodec: Codec<{ readonly algorithm: string; readonly key: Uint8Array }> = numbered(
  METHOD_REPLY,
  struct({ algorithm: anyText, key: binary }),
);

export const questionsCodec: Codec<{
  readonly name: string;
  readonly instructions: string;
  readonly language: string;
  readonly prompts: readonly { readonly prompt: string; readonly echo: boolean }[];
}> = numbered(
  METHOD_REPLY,
  struct({
    name: anyText,
    instructions: anyText,
    language: anyText,
    prompts: counted(struct({ prompt: anyText, echo: boolean }), { maxItems: MAX_PROMPTS }),
  }),
);

export const answersCodec: Codec<readonly string[]> = numbered(61, counted(anyText));

/** An algorithm has one name in a request, and for a certificate another in the signature. */
export interface Algorithm {
  readonly inRequest: string;
  readonly inSignature: string;
}

/** What a key can log in with, best first. Only RSA has a choice. Never fails. */
export function algorithmsFor(key: KeyOrCertificate): Algorithm[] {
  const { type } = plainKeyOf(key);
  return (type === 'ssh-rsa' ? ['rsa-sha2-512', 'rsa-sha2-256', type] : [type]).map((inSignature) => ({
    inRequest: isCertificate(key) ? certificateTypeOf(inSignature) : inSignature,
    inSignature,
  }));
}
