import { isCertificate, plainKeyOf } from '@sshwire/certs';
import { messageSignatureCodec } from '@sshwire/sshsig';
import type { Envelope } from '@sshwire/text';
import { decode } from '@sshwire/wire';
import { bodyOf, explained } from '../field-rows.js';
import type { InspectOptions, SignatureFinding } from '../finding.js';
import { keyFacts, keyWarnings } from '../key-facts.js';
import { certificateWarnings } from './certificate.js';

export function inspectSignature(envelope: Envelope, options: InspectOptions): SignatureFinding {
  const { signer, namespace, hash, signature } = decode(messageSignatureCodec, bodyOf(envelope));
  return {
    kind: 'signature',
    format: 'sshsig',
    ...keyFacts(plainKeyOf(signer), options),
    namespace,
    hash,
    signatureAlgorithm: signature.algorithm,
    hasCertificate: isCertificate(signer),
    warnings: isCertificate(signer) ? certificateWarnings(signer, options) : keyWarnings(signer, options),
    ...explained(messageSignatureCodec, envelope, options),
  };
}
