import { binary, Reader, sshText } from '@sshwire/wire';
import { startsWith } from '@sshwire/wire/bytes';
import { attempt } from '@sshwire/wire/support';

const ED25519_POINT_LENGTH = 32;

/** How many fields follow the type's name in a public key. Dropbear writes the secret after them. */
const PUBLIC_FIELDS: readonly (readonly [RegExp, number])[] = [
  [/^(?:ssh-rsa|ecdsa-sha2-nistp\d+)$/, 2],
  [/^ssh-dss$/, 4],
];

/** A key's blob opens with the length of its type's name. */
export function labelOfBlob(bytes: Uint8Array): string | undefined {
  if (!startsWith(bytes, '\0\0\0') || bytes[3] === 0) return undefined;
  return attempt(() => holdsSecret(new Reader(bytes))) === true ? 'DROPBEAR PRIVATE KEY' : 'SSH2 PUBLIC KEY';
}

export function typeNameOf(blob: Uint8Array): string | undefined {
  const name = attempt(() => sshText.read(new Reader(blob)));
  return typeof name === 'string' ? name : undefined;
}

function holdsSecret(reader: Reader): boolean {
  const type = sshText.read(reader);
  // Here the seed comes first, in one field with the point.
  if (type === 'ssh-ed25519') return reader.readUint32() === 2 * ED25519_POINT_LENGTH;
  const [, count] = PUBLIC_FIELDS.find(([names]) => names.test(type)) ?? [];
  if (count === undefined) return false;
  for (let field = 0; field < count; field++) binary.read(reader);
  const length = reader.readUint32();
  return length > 0 && length <= 0xffff;
}
