import {
  certificateTypeOf,
  certifiedTypeOf,
  keyFieldsCodec,
  publicKeyCodec,
  type Signature,
  signatureCodec,
} from '@sshwire/keys';
import { decodeBase64, encodeBase64, isCertificateType, wrongKind } from '@sshwire/text';
import { type Codec, encode, prefixed, Reader, repeated, SshwireError, sshText, uint32, uint64 } from '@sshwire/wire';
import { equalBytes } from '@sshwire/wire/bytes';
import { checked, enumerated, likelyText, ownedBinary, quoteName, tagged } from '@sshwire/wire/support';
import type { Certificate, CertificateContents } from './certificate.js';
import { optionCodec } from './option.js';

const MAX_PRINCIPALS = 256;

const USUAL_KEY_TYPES = ['ssh-ed25519', 'ssh-rsa', 'ecdsa-sha2-nistp256'];
const certificateType = likelyText(USUAL_KEY_TYPES.map(certificateTypeOf));
const authorityType = likelyText(USUAL_KEY_TYPES);
const options = prefixed(repeated(optionCodec));

const authorityCodec: typeof publicKeyCodec = {
  read(reader) {
    if (!isCertificateType(reader.peek(authorityType))) return publicKeyCodec.read(reader);
    throw new SshwireError('malformed', 'the CA key is itself a certificate, and SSH has no chains of trust');
  },
  write: publicKeyCodec.write,
};

export const signatureField: Codec<Signature> = prefixed(signatureCodec);

interface Layout {
  readonly contents: Codec<CertificateContents>;
  readonly whole: Codec<Certificate>;
}

/** draft-ietf-sshm-cert §2.1, from the nonce on. */
function createLayout(keyType: string): Layout {
  const fields = {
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
  };
  const type = certificateTypeOf(keyType);
  return { contents: tagged(type, fields), whole: tagged(type, { ...fields, signature: signatureField }) };
}

const layouts = new Map<string, Layout>();

function layoutOf(type: string): Layout {
  const known = layouts.get(type);
  if (known) return known;
  const keyType = certifiedTypeOf(type);
  if (keyType === undefined) {
    if (typeof type !== 'string' || !isCertificateType(type)) throw wrongKind('public-key', 'certificate');
    throw new SshwireError('unsupported', `certificates of type ${quoteName(type)} are not supported`);
  }
  const layout = createLayout(keyType);
  layouts.set(type, layout);
  return layout;
}

function afterType<T extends CertificateContents>(choose: (layout: Layout) => Codec<T>): Codec<T> {
  return {
    read: (reader) => choose(layoutOf(reader.readField('type', certificateType))).read(reader),
    write(writer, value) {
      if (typeof value?.type !== 'string') throw new SshwireError('invalid-argument', 'expected a certificate');
      writer.writeField('type', sshText, value.type);
      choose(layoutOf(value.type)).write(writer, value);
    },
  };
}

const contentsCodec = afterType(({ contents }) => contents);

/** What the fields say, in the one way that we write it. Other writers may, say, pad a number with zeros. */
const canonicalCodec = afterType(({ whole }) => whole);

/**
 * The wire form of a certificate, without an outer length. One that was read is written back byte for byte. A plain key
 * is `wrong-kind`, an unknown certificate type `unsupported`, and more than 256 principals `limit-exceeded`.
 */
export const certificateCodec: Codec<Certificate> = {
  read: (reader) =>
    reader.atomically(() => {
      const start = reader.offset;
      const certificate: Certificate & { source?: string | undefined } = canonicalCodec.read(reader);
      const length = reader.offset - start;
      reader.offset = start;
      certificate.source = encodeBase64(reader.readBytes(length));
      return certificate;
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
