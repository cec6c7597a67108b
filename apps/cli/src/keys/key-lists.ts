import { certificateIn, isCertificate, type KeyOrCertificate, keyOrCertificateCodec } from '@sshwire/certs';
import { type PublicKey, parsePublicKey, publicKeyIn } from '@sshwire/keys';
import { decodeInput, encodeBase64, type Found, findEnvelopes, repairedText, wrongKind } from '@sshwire/text';
import { findOptionName, isRevoked, parseAuthorizedKeys, parseRevokedKeys } from '@sshwire/trust';
import { SshwireError } from '@sshwire/wire';
import { displayName } from '../io/failure.js';
import { note } from '../io/output.js';
import { readListWith, readWith } from '../io/read.js';
import { harmlessComment } from './harmless-comment.js';
import { sureEndsIn } from './joined-pieces.js';
import { requireNothingParted } from './parted-text.js';

/** The base64 with which the name of a plain key's type starts. */
const START_OF_KEY = /AAAA(?:[BC]3NzaC1|E2VjZHNh|GnNrLX|InNrLW)/g;

/** Every key and certificate in a file, in any format. */
export function readKeys(file: string): Promise<KeyOrCertificate[]> {
  return readListWith(file, keysInFile);
}

export function keysInFile(bytes: Uint8Array): KeyOrCertificate[] {
  return Array.from(findEnvelopes(bytes, keyOrCertificateCodec), keyIn);
}

/** For keys to grant access to. It says what was undone, and refuses what may have lost its options on the way. */
export function keysToTrust(file: string, bytes: Uint8Array): KeyOrCertificate[] {
  const found = [...findEnvelopes(bytes, keyOrCertificateCodec)];
  const keys = found.map(keyIn);
  requireNoGuess(bytes, found);
  const uncommented = vet(file, bytes, found).replace(/^[ \t]*#.*|[^\w+/]/gm, '');
  if ((uncommented.match(START_OF_KEY)?.length ?? 0) > keys.length)
    throw new SshwireError('malformed', 'not every key here could be read; give each key a line of its own');
  return keys;
}

/** `keysToTrust` for a file of one public key. Other things may stand beside it. */
export function readKeyToTrust(file: string): Promise<PublicKey> {
  return readWith(file, (bytes) => {
    const found = [...findEnvelopes(bytes, keyOrCertificateCodec)];
    for (const each of found) if (each.holds === 'public-key') requireNoPrefix(each);
    const key = parsePublicKey(bytes);
    requireNoGuess(bytes, found);
    vet(file, bytes, found);
    return { ...key, comment: harmlessComment(file, key.comment) ?? '' };
  });
}

/** Refuses a key line that the parser reads in the likeliest way, where another is possible. */
function requireNoGuess(bytes: Uint8Array, found: readonly Found[]): void {
  const keyLines = found.flatMap(({ envelope, line, undone }) =>
    'type' in envelope ? { data: encodeBase64(envelope.body), line, undone } : [],
  );
  if (keyLines.length === 0) return;
  const repaired = keyLines.filter(({ undone }) => undone);
  const text = repaired.length > 0 ? repairedText(bytes) : decodeInput(bytes);
  const wholeKeys = new Set(keyLines.map(({ data }) => data));
  requireNothingParted(text, (line) => !line.split(/\s+/).some((word) => wholeKeys.has(word)));
  const requireSureEnd = repaired.length > 0 ? sureEndsIn(text) : undefined;
  for (const { data, line } of repaired) requireSureEnd?.(data, line);
}

/** Returns the repaired text, or nothing if OpenSSH reads the lines as they stand, where any other word is a comment. */
function vet(file: string, bytes: Uint8Array, found: readonly Found[]): string {
  const undone = new Set(found.flatMap((each) => each.undone ?? []));
  const isExact = undone.size === 0 && parseAuthorizedKeys(bytes).problems.length === 0;
  const text = isExact ? '' : repairedText(bytes, keyOrCertificateCodec);
  const option = findOptionName(text);
  if (option !== undefined)
    throw new SshwireError(
      'wrong-kind',
      `"${option}" stands apart from any key, so a key may have lost its options; put each key and its options on one line`,
    );
  if (undone.size > 0) note(`${displayName(file)}: undone in reading it: ${[...undone].join('; ')}`);
  return text;
}

/** `exactKeysInFile` for keys to trust. */
export function readExactKeys(file: string): Promise<KeyOrCertificate[]> {
  return readListWith(file, (bytes) => {
    const keys = exactKeysInFile(file, bytes);
    requireNothingParted(decodeInput(bytes), () => false);
    return keys;
  });
}

/** In a file of key lines, one that OpenSSH would not read is refused, never mended or skipped. */
export function exactKeysInFile(file: string, bytes: Uint8Array): KeyOrCertificate[] {
  const found = [...findEnvelopes(bytes, keyOrCertificateCodec)];
  const keys = found.map(keyIn);
  if (found.some(({ envelope }) => 'format' in envelope && envelope.format === 'line'))
    requireExactLines(bytes, keys.length);
  vet(file, bytes, found);
  return keys;
}

function requireExactLines(bytes: Uint8Array, count: number): void {
  const { entries, problems } = parseAuthorizedKeys(bytes);
  const [problem] = problems;
  if (problem) throw new SshwireError(problem.code, problem.message, problem);
  if (entries.length !== count) throw new SshwireError('malformed', 'give each key a line of its own');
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

function keyIn(found: Found): KeyOrCertificate {
  const { holds, envelope, line } = found;
  if (envelope instanceof SshwireError) throw envelope.at({ line });
  requireNoPrefix(found);
  if (holds !== 'certificate' && holds !== 'public-key') throw wrongKind(holds, 'public-key');
  return holds === 'certificate' ? certificateIn(envelope) : publicKeyIn(envelope).key;
}

function requireNoPrefix({ prefix, isPrefixAbove, line }: Found): void {
  if (prefix === undefined) return;
  const reason = isPrefixAbove
    ? 'the text above the key may be its options; put them on its line, or remove the text if it is not'
    : 'options or names stand before the key, and would not be applied here';
  throw new SshwireError('wrong-kind', reason, { line });
}
