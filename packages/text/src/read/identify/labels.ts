import { byte, type Codec, decode, repeated, rest, SshwireError } from '@sshwire/wire';
import { startsWith, toHex } from '@sshwire/wire/bytes';
import { element, sequence } from '@sshwire/wire/der';
import { attempt } from '@sshwire/wire/support';
import { labelOfBlob } from './blobs.js';

const LABELS_BY_MAGIC = [
  ['openssh-key-v1\0', 'OPENSSH PRIVATE KEY'],
  ['SSHSIG\0', 'SSH SIGNATURE'],
  ['SSHKRL\n\0', 'SSH KRL'],
  ['SSH PRIVATE KEY FILE FORMAT 1.1', 'SSH1 PRIVATE KEY'],
  // ssh.com's magic, and PKCS#12 in BER.
  ['?o\xf9\xeb', 'SSH2 ENCRYPTED PRIVATE KEY'],
  ['0\x80\x02\x01\x03', 'PKCS12'],
] as const;

/** A DER file is told by the tags inside its outer SEQUENCE. */
const LABELS_BY_TAGS = [
  [/^3003$/, 'PUBLIC KEY'],
  [/^0202$/, 'RSA PUBLIC KEY'],
  [/^3004$/, 'ENCRYPTED PRIVATE KEY'],
  [/^023004/, 'PRIVATE KEY'],
  [/^0204/, 'EC PRIVATE KEY'],
  [/^(02){9}/, 'RSA PRIVATE KEY'],
  [/^(02){6}$/, 'DSA PRIVATE KEY'],
  [/^303003$/, 'CERTIFICATE'],
  [/^0230(30)?$/, 'PKCS12'],
] as const;

const elementTag: Codec<number> = {
  read(reader) {
    const tag = reader.peek(byte);
    element(tag, rest).read(reader);
    return tag;
  },
  write: (writer, tag) => element(tag, rest).write(writer, new Uint8Array()),
};

/** The label that these bytes should have, if they are of a kind that we know. */
export function labelOfContent(body: Uint8Array): string | undefined {
  return LABELS_BY_MAGIC.find(([magic]) => startsWith(body, magic))?.[1] ?? labelOfBlob(body) ?? labelOfDer(body);
}

function labelOfDer(bytes: Uint8Array): string | undefined {
  if (bytes[0] !== 0x30) return undefined;
  const tags = attempt(() => decode(sequence(repeated(elementTag, { maxItems: 10 })), bytes));
  if (tags instanceof SshwireError) return undefined;
  return LABELS_BY_TAGS.find(([pattern]) => pattern.test(toHex(Uint8Array.from(tags))))?.[1];
}
