import {
  type Certificate,
  type CertificateOption,
  certificateCodec,
  certificateIn,
  isSignedByItsAuthority,
} from '@sshwire/certs';
import { describeTime, toSeconds } from '@sshwire/certs/match';
import { fingerprint, keyLabel } from '@sshwire/keys';
import type { Envelope } from '@sshwire/text';
import { toHex } from '@sshwire/wire/bytes';
import { explained } from '../field-rows.js';
import type { CertificateFinding, InspectOptions, OptionFacts } from '../finding.js';
import { keyFacts, keyWarnings } from '../key-facts.js';

export function inspectCertificate(envelope: Envelope, options: InspectOptions): CertificateFinding {
  const certificate = certificateIn(envelope);
  const { publicKey, signatureKey } = certificate;
  const signatureValid = isSignedByItsAuthority(certificate);
  return {
    kind: 'certificate',
    format: envelope.format === 'line' ? 'openssh' : envelope.format.replace('binary', 'wire'),
    ...keyFacts(publicKey, options, keyLabel(certificate)),
    type: certificate.type,
    comment: certificate.comment ?? '',
    role: certificate.role,
    serial: String(certificate.serial),
    keyId: certificate.keyId,
    principals: certificate.principals,
    validAfter: String(certificate.validAfter),
    validBefore: String(certificate.validBefore),
    ...(toSeconds(options.now ?? new Date()) >= certificate.validBefore && { expired: true }),
    criticalOptions: certificate.criticalOptions.map(optionFacts),
    extensions: certificate.extensions.map(optionFacts),
    caType: signatureKey.type,
    caFingerprint: fingerprint(signatureKey),
    signatureAlgorithm: certificate.signature.algorithm,
    signatureValid,
    warnings: [
      ...(signatureValid
        ? []
        : ['The signature does not match: the certificate was altered, or never signed by this CA.']),
      ...certificateWarnings(certificate, options),
    ],
    ...explained(certificateCodec, envelope, options),
  };
}

export function certificateWarnings(certificate: Certificate, options: InspectOptions): string[] {
  const { validAfter, validBefore, principals, signature } = certificate;
  const now = toSeconds(options.now ?? new Date());
  return [
    now >= validBefore && `The certificate expired at ${describeTime(validBefore)}.`,
    now < validAfter && `The certificate is not valid until ${describeTime(validAfter)}.`,
    principals.length === 0 &&
      'It names no principal: OpenSSH refuses that since 10.3, and before could take it for anyone.',
    signature.algorithm === 'ssh-rsa' && 'The CA signature is weak: it uses SHA-1, which OpenSSH refuses.',
    ...keyWarnings(certificate.publicKey, options),
    ...keyWarnings(certificate.signatureKey, options, 'The CA key'),
  ].filter((warning) => warning !== false);
}

function optionFacts({ name, data, value }: CertificateOption): OptionFacts {
  if (value !== undefined) return { name, value };
  return data.length > 0 ? { name, data: toHex(data) } : { name };
}
