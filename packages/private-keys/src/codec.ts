import { certificateCodec } from '@sshwire/certs';
import { certifiedTypeOf, isKnownKey, keyFieldsCodec } from '@sshwire/keys';
import { type Codec, fixedBytes, prefixed, type Reader, SshwireError, sshText } from '@sshwire/wire';
import { equalBytes } from '@sshwire/wire/bytes';
import { quoteName, secret } from '@sshwire/wire/support';
import { PrivateKey, type PrivateKeyNotes, pairOf } from './private-key.js';
import { secretTypeNamed, secretTypeOf } from './secret-types.js';
import { mismatch } from './types/mismatch.js';
import type { Pair } from './types/secret-type.js';

/** A private key's fields, not yet checked against each other. */
export type Parts = Pair & Pick<PrivateKeyNotes, 'certificate'>;

const certificateField = prefixed(certificateCodec);

export const partsCodec: Codec<Parts> = {
  read(reader) {
    const name = reader.readField('type', sshText);
    const parts = certifiedTypeOf(name) ? readCertified(reader, name) : readPlain(reader, name);
    return { ...parts, secret: reader.readField('secret', secret(secretTypeOf(parts.key).secretFields(parts.key))) };
  },
  write(writer, parts) {
    const { key, certificate } = parts;
    const type = secretTypeOf(key);
    writer.writeField('type', sshText, (certificate ?? key).type);
    if (certificate) {
      writer.writeField('certificate', certificateField, certificate);
      writer.writeBytes(type.repeatedFields?.(key) ?? new Uint8Array());
    } else if (isKnownKey(key)) {
      (type.publicFields ?? keyFieldsCodec(key.type)).write(writer, key);
    }
    type.secretFields(key).write(writer, parts.secret);
  },
};

/**
 * The private key as key files and the agent protocol hold it, with its certificate if it has one, and without the
 * comment that follows. Halves that do not match are `malformed`. An unknown type is `unsupported` on reading, as nothing
 * says where it ends.
 */
export const privateKeyCodec: Codec<PrivateKey> = {
  read: (reader) =>
    reader.atomically(() => {
      const parts = partsCodec.read(reader);
      return new PrivateKey(parts, parts);
    }),
  write: (writer, key) => partsCodec.write(writer, { ...pairOf(key), certificate: key.certificate }),
};

function readPlain(reader: Reader, name: string): Omit<Parts, 'secret'> {
  const type = secretTypeNamed(name);
  if (!type) throw new SshwireError('unsupported', `private keys of type ${quoteName(name)} are not supported`);
  return { key: (type.publicFields ?? keyFieldsCodec(name)).read(reader) };
}

function readCertified(reader: Reader, name: string): Omit<Parts, 'secret'> {
  const certificate = reader.readField('certificate', certificateField);
  const key = certificate.publicKey;
  const repeated = secretTypeOf(key).repeatedFields?.(key) ?? new Uint8Array();
  const found = reader.readField('publicKey', fixedBytes(repeated.length));
  if (certifiedTypeOf(name) !== key.type || !equalBytes(found, repeated)) throw mismatch();
  return { key, certificate };
}
