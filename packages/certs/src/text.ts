import { decodeKeyBlob } from '@sshwire/keys';
import {
  type Envelope,
  formatKeyLine,
  formatRfc4716,
  readEnvelope,
  readExactKeyLine,
  type TextInput,
  wrongKind,
} from '@sshwire/text';
import { encode, SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';
import type { Certificate } from './certificate.js';
import { certificateCodec } from './codec.js';

/**
 * Reads one certificate from a line, an RFC 4716 block or a wire blob. It judges neither the signature nor the options.
 * A plain key is `wrong-kind`; damage is `truncated`, `trailing-data` or `malformed`.
 */
export function parseCertificate(input: TextInput): Certificate {
  return certificateIn(readEnvelope(input, ['certificate'], certificateCodec).envelope);
}

/**
 * Reads one `type base64 comment` line, which may end in blanks or a line break. It repairs nothing and searches for nothing.
 * It fails as `parseCertificate` does.
 */
export function parseCertificateLine(line: TextInput): Certificate {
  return readExactKeyLine(line, 'parseCertificate', certificateIn);
}

/** `parseCertificate` for an envelope that `@sshwire/text` has found. It fails in the same ways. */
export function certificateIn(envelope: Envelope): Certificate {
  if (!('body' in envelope)) throw wrongKind('other', 'certificate');
  const certificate: Certificate & { comment?: string | undefined } = decodeKeyBlob(certificateCodec, envelope);
  if (envelope.comment) certificate.comment = envelope.comment;
  return certificate;
}

/**
 * The certificate as a line without a line ending, or as an RFC 4716 block. A line break in the comment is `malformed`,
 * and any other format `unsupported`.
 */
export function formatCertificate(certificate: Certificate, format: 'openssh' | 'rfc4716' = 'openssh'): string {
  const envelope = {
    body: encode(certificateCodec, certificate),
    type: certificate.type,
    comment: certificate.comment,
  };
  if (format === 'openssh') return formatKeyLine(envelope);
  if (format === 'rfc4716') return formatRfc4716(envelope);
  throw new SshwireError('unsupported', `${quoteName(format)} cannot hold a certificate; openssh and rfc4716 can`);
}
