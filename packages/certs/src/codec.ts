import {
  certificateTypeOf,
  certifiedTypeOf,
  keyFieldsCodec,
  publicKeyCodec,
  type Signature,
  signatureCodec,
} from '@sshwire/keys';
import { decodeBase64, encodeBase64, isCertificateType, wrongKind } from '@sshwire/text';
import {
  type Codec,
  encode,
  prefixed,
  Reader,
  repeated,
  SshwireError,
  sshText,
  struct,
  uint32,
  uint64,
} from '@sshwire/wire';
import { equalBytes } from '@sshwire/wire/bytes';
import { checked, enumerated, ownedBinary, quoteName } from '@sshwire/wire/support';
import type { Certificate, CertificateContents } from './certificate.js';
import { optionCodec } from './option.js';

const MAX_PRINCIPALS = 256;

const options = prefixed(repeated(optionCodec));

const authorityCodec: typeof publicKeyCodec = {
  read(reader) {
    if (!isCertificateType(reader.peek(sshText))) return publicKeyCodec.read(reader);
    throw new SshwireError('malformed', 'the CA key is itself a certificate, and SSH has no chains of trust');
  },
  write: publicKeyCodec.write,
};

/** draft-ietf-sshm-cert §2.1, from the nonce to the CA key. */
function fieldsFor(keyType: string): Codec<Omit<CertificateContents, 'type'>> {
  return struct({
    nonce: ownedBinary,
    publicKey: checked(keyFieldsCodec(keyType), (key) => {
      if (key?.type !== keyType) throw new SshwireError('malformed', `this type of certificate needs a ${keyType} key`);
    }),
    serial: uint64,
    role: enumerated(uint32, { user: 1, host: 2 }),
    keyId: sshText,
    principals: prefixed(repeated(sshText, { maxItems: MAX_PRINCIPALS })),
    validAfter: uint64,
    validBefore: uint64,
    criticalOptions: options,
    extensions: options,
    reserved: ownedBinary,
    signatureKey: prefixed(authorityCodec),
  });
}

export const signatureField: Codec<Signature> = prefixed(signatureCodec);

interface Layout {
  readonly type: string;
  readonly fields: Codec<Omit<CertificateContents, 'type'>>;
}

const layouts = new Map<string, Layout>();

function layoutOf(type: string): Layout {
  const keyType = certifiedTypeOf(type);
  if (keyType === undefined) {
    if (typeof type !== 'string' || !isCertificateType(type)) throw wrongKind('public-key', 'certificate');
    throw new SshwireError('unsupported', `certificates of type ${quoteName(type)} are not supported`);
  }
  const layout = layouts.get(keyType) ?? { type: certificateTypeOf(keyType), fields: fieldsFor(keyType) };
  layouts.set(keyType, layout);
  return layout;
}

const contentsCodec: Codec<CertificateContents> = {
  read(reader) {
    const { type, fields } = layoutOf(reader.readField('type', sshText));
    return Object.assign(fields.read(reader), { type });
  },
  write(writer, contents) {
    if (typeof contents?.type !== 'string') throw new SshwireError('invalid-argument', 'expected a certificate');
    writer.writeField('type', sshText, contents.type);
    layoutOf(contents.type).fields.write(writer, contents);
  },
};

/** What the fields say, in the one way that we write it. Other writers may, say, pad a number with zeros. */
const canonicalCodec: Codec<Certificate> = {
  read: (reader) =>
    Object.assign(contentsCodec.read(reader), { signature: reader.readField('signature', signatureField) }),
  write(writer, certificate) {
    contentsCodec.write(writer, certificate);
    writer.writeField('signature', signatureField, certificate.signature);
  },
};

/**
 * The wire form of a certificate, without an outer length. One that was read is written back byte for byte. A plain key
 * is `wrong-kind`, an unknown certificate type `unsupported`, and more than 256 principals `limit-exceeded`.
 */
export const certificateCodec: Codec<Certificate> = {
  read: (reader) =>
    reader.atomically(() => {
      const start = reader.offset;
      const certificate = canonicalCodec.read(reader);
      const length = reader.offset - start;
      reader.offset = start;
      return Object.assign(certificate, { source: encodeBase64(reader.readBytes(length)) });
    }),
  write(writer, certificate) {
    const bytes = encode(canonicalCodec, certificate);
    writer.writeBytes(spelledAsIn(certificate.source, canonicalCodec, bytes));
  },
};

/** The bytes that the authority's signature covers, exactly as they came. It fails where `certificateCodec` does. */
export function bytesForSigning(certificate: CertificateContents & Pick<Certificate, 'source'>): Uint8Array {
  const bytes = encode(contentsCodec, certificate);
  return spelledAsIn(certificate.source, contentsCodec, bytes);
}

/** The start of `source` if it means the same as `canonical`, so that a changed field never hides behind old bytes. */
function spelledAsIn<T>(base64: string | undefined, codec: Codec<T>, canonical: Uint8Array): Uint8Array {
  const source = base64 && decodeBase64(base64);
  if (!source || equalBytes(source.subarray(0, canonical.length), canonical)) return canonical;
  const reader = new Reader(source, { maxLength: source.length });
  const isUnchanged = equalBytes(encode(codec, codec.read(reader)), canonical);
  return isUnchanged ? source.slice(0, reader.offset) : canonical;
}
