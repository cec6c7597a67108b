import { isCertificateType, wrongKind } from '@sshwire/text';
import { type Codec, decode, encode, SshwireError, sshText } from '@sshwire/wire';
import { equalBytes } from '@sshwire/wire/bytes';
import { keyTypeNamed, type PublicKey, typeName } from './key-types.js';
import { unknownFields } from './types/unknown.js';

/**
 * The wire form of a plain key (RFC 4253 §6.6), without an outer length. An unknown type takes all remaining bytes. A
 * certificate is `wrong-kind`, and an ECDSA point off its curve is `malformed`.
 */
export const publicKeyCodec: Codec<PublicKey> = {
  read: (reader) => reader.atomically(() => keyFieldsCodec(reader.readField('type', typeName)).read(reader)),
  write(writer, key) {
    if (typeof key?.type !== 'string') throw new SshwireError('invalid-argument', 'expected a key from parsePublicKey');
    if ('sign' in key) throw new SshwireError('wrong-kind', 'this is a private key; pass its publicKey');
    writer.writeField('type', sshText, key.type);
    keyFieldsCodec(key.type).write(writer, key);
  },
};

/** A key's fields without its name, as certificates and private keys hold them. A certificate type is `wrong-kind`. */
export function keyFieldsCodec(type: string): Codec<PublicKey> {
  const known = keyTypeNamed(type);
  if (known) return known.fields;
  if (isCertificateType(type)) throw wrongKind('certificate', 'public-key');
  return unknownFields(type);
}

/** Whether two keys are the same key, whatever their comments. A certificate is `wrong-kind`. */
export function isSameKey(left: PublicKey, right: PublicKey): boolean {
  return equalBytes(encode(publicKeyCodec, left), encode(publicKeyCodec, right));
}

/** Holds a key from another format to the rules of the wire form, and gives it bytes of its own. */
export function normalize(key: PublicKey): PublicKey {
  return decode(publicKeyCodec, encode(publicKeyCodec, key));
}
