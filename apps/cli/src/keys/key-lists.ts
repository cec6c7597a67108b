import { certificateIn, isCertificate, type KeyOrCertificate, keyOrCertificateCodec } from '@sshwire/certs';
import { type PublicKey, publicKeyIn } from '@sshwire/keys';
import { type Found, findEnvelopes, wrongKind } from '@sshwire/text';
import { isRevoked, parseAuthorizedKeys, parseRevokedKeys } from '@sshwire/trust';
import { SshwireError } from '@sshwire/wire';
import { readListWith } from '../io/read.js';

/** Every key and certificate in a file, in any format. */
export function readKeys(file: string): Promise<KeyOrCertificate[]> {
  return readListWith(file, keysInFile);
}

export function keysInFile(bytes: Uint8Array): KeyOrCertificate[] {
  return Array.from(findEnvelopes(bytes, keyOrCertificateCodec), keyIn);
}

/** For keys to trust or revoke: in a file of key lines, one that OpenSSH would not read is refused, never mended or skipped. */
export function readExactKeys(file: string): Promise<KeyOrCertificate[]> {
  return readListWith(file, exactKeysInFile);
}

export function exactKeysInFile(bytes: Uint8Array): KeyOrCertificate[] {
  const found = [...findEnvelopes(bytes, keyOrCertificateCodec)];
  const keys = found.map(keyIn);
  if (!found.some(({ envelope }) => 'format' in envelope && envelope.format === 'line')) return keys;
  const { entries, problems } = parseAuthorizedKeys(bytes);
  const [problem] = problems;
  if (problem) throw new SshwireError(problem.code, problem.message, problem);
  if (entries.length !== keys.length) throw new SshwireError('malformed', 'give each key a line of its own');
  return keys;
}

export function requirePlain(key: KeyOrCertificate): PublicKey {
  if (isCertificate(key)) throw wrongKind('certificate', 'public-key');
  return key;
}

/** A test for a KRL or a list of revoked keys. Without a file, nothing is revoked. */
export async function readRevocations(file: string | undefined): Promise<(key: KeyOrCertificate) => boolean> {
  const krl = file === undefined ? undefined : await readListWith(file, parseRevokedKeys);
  return (key) => krl !== undefined && isRevoked(krl, key);
}

/** Options before a key are refused, as we would not apply them. */
function keyIn({ holds, prefix, envelope, line }: Found): KeyOrCertificate {
  if (envelope instanceof SshwireError) throw envelope.at({ line });
  if (prefix !== undefined)
    throw new SshwireError('wrong-kind', 'options or names stand before the key; give the key alone', { line });
  if (holds !== 'certificate' && holds !== 'public-key') throw wrongKind(holds, 'public-key');
  return holds === 'certificate' ? certificateIn(envelope) : publicKeyIn(envelope).key;
}
