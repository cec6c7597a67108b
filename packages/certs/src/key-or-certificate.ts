import { type PublicKey, publicKeyCodec, publicKeyIn } from '@sshwire/keys';
import { isCertificateType, readEnvelope, type TextInput } from '@sshwire/text';
import { type Codec, sshText } from '@sshwire/wire';
import type { Certificate } from './certificate.js';
import { certificateCodec } from './codec.js';
import { certificateIn } from './text.js';

/** What SSH allows wherever it says "public key". */
export type KeyOrCertificate = PublicKey | Certificate;

/** Tells the two apart. Never fails. */
export function isCertificate(value: KeyOrCertificate): value is Certificate {
  return typeof value === 'object' && value !== null && 'signatureKey' in value;
}

/** The key itself, or the key that a certificate certifies. Never fails. */
export function plainKeyOf(value: KeyOrCertificate): PublicKey {
  return isCertificate(value) ? value.publicKey : value;
}

/** `publicKeyCodec` or `certificateCodec`, whichever the type's name calls for. It fails as they do. */
export const keyOrCertificateCodec: Codec<KeyOrCertificate> = {
  read: (reader) => (isCertificateType(reader.peek(sshText)) ? certificateCodec : publicKeyCodec).read(reader),
  write: (writer, value) =>
    isCertificate(value) ? certificateCodec.write(writer, value) : publicKeyCodec.write(writer, value),
};

/** `parsePublicKey` or `parseCertificate`, whichever the input calls for. It fails as they do. */
export function parseKeyOrCertificate(input: TextInput): KeyOrCertificate {
  const { holds, envelope } = readEnvelope(input, ['public-key', 'certificate'], keyOrCertificateCodec);
  return holds === 'certificate' ? certificateIn(envelope) : publicKeyIn(envelope).key;
}
