import { type Envelope, readEnvelope, type TextInput, wrongKind } from '@sshwire/text';
import { type Codec, decode, SshwireError } from '@sshwire/wire';
import { normalize, publicKeyCodec } from './codec.js';
import type { PublicKeyFormat } from './format.js';
import { decodeKeyBlob } from './formats/blob.js';
import { fromJwk } from './formats/jwk.js';
import { spkiCodec } from './formats/spki.js';
import type { PublicKey } from './key-types.js';
import type { KeyNotes } from './types/key-type.js';
import { pkcs1Codec } from './types/rsa.js';

/** A public key, and how it was stored. */
export interface StoredPublicKey {
  readonly key: PublicKey;
  /** `wire` is the bare binary blob. */
  readonly format: PublicKeyFormat | 'wire';
  /** The layout of the envelope's body; JWK has none. */
  readonly layout?: Codec<unknown>;
}

const BLOB_FORMATS = { line: 'openssh', rfc4716: 'rfc4716', pem: 'rfc4716', binary: 'wire' } as const;

const DER_FORMATS = new Map<string, { format: PublicKeyFormat; layout: Codec<PublicKey> }>([
  ['PUBLIC KEY', { format: 'spki', layout: spkiCodec }],
  ['RSA PUBLIC KEY', { format: 'pkcs1', layout: pkcs1Codec }],
]);

/**
 * Reads one public key: an OpenSSH line, RFC 4716, SPKI or PKCS#1 (PEM or DER), a JWK, or a wire blob. A certificate or
 * a private key is `wrong-kind`; damage is `truncated`, `trailing-data` or `malformed`. The key's strength is not judged.
 */
export function parsePublicKey(input: TextInput): PublicKey {
  return publicKeyIn(readEnvelope(input, ['public-key'], publicKeyCodec).envelope).key;
}

/** `parsePublicKey` for an envelope that `@sshwire/text` has found. It fails in the same ways. */
export function publicKeyIn(envelope: Envelope): StoredPublicKey {
  if (envelope.format === 'ppk') throw wrongKind('private-key', 'public-key');
  if (envelope.format === 'jwk') return { key: fromJwk(envelope.members), format: 'jwk' };
  if (envelope.format === 'line' || envelope.label === 'SSH2 PUBLIC KEY') {
    const key: PublicKey & { -readonly [Name in keyof KeyNotes]: KeyNotes[Name] } = decodeKeyBlob(
      publicKeyCodec,
      envelope,
    );
    if (envelope.comment) key.comment = envelope.comment;
    if (envelope.format !== 'line' && envelope.headers.length > 0) key.headers = envelope.headers;
    return { key, format: BLOB_FORMATS[envelope.format], layout: publicKeyCodec };
  }
  const der = DER_FORMATS.get(envelope.label);
  if (!der)
    throw new SshwireError('unsupported', `a block labelled ${envelope.label} is not a public key format of SSH`);
  return { key: normalize(decode(der.layout, envelope.body)), ...der };
}
