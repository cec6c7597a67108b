import { type Certificate, isCertificate, type KeyOrCertificate } from '@sshwire/certs';
import { type PublicKey, publicKeyCodec } from '@sshwire/keys';
import { decodeBase64Url } from '@sshwire/text';
import { toSeconds } from '@sshwire/text/match';
import { encode, SshwireError } from '@sshwire/wire';
import { fromHex, toHex } from '@sshwire/wire/bytes';
import { quoteName, requireKnownMembers } from '@sshwire/wire/support';
import { identityOf } from '../lines/key-field.js';
import { formatKrl, parseKrl } from './file.js';
import type { Krl, KrlSection, RevokedCertificates } from './layout.js';
import { sectionsOf } from './query.js';
import { mergeRanges } from './serials.js';

export interface CertificateRevocation {
  readonly authority: PublicKey | 'any';
  /** Single serials, and inclusive ranges. */
  readonly serials?: readonly (bigint | readonly [low: bigint, high: bigint])[] | undefined;
  readonly keyIds?: readonly string[] | undefined;
}

export interface Revocations {
  /** A key goes with all its certificates, and all that it signed. A certificate goes by its serial, or by its key id if that is 0. */
  readonly keys?: readonly KeyOrCertificate[] | undefined;
  /** `SHA256:…` or `SHA1:…`. */
  readonly fingerprints?: readonly string[] | undefined;
  readonly certificates?: readonly CertificateRevocation[] | undefined;
  /** An earlier list, all of which stays revoked. */
  readonly base?: Krl | undefined;
  /** By default 1, or one more than that of `base`. */
  readonly version?: bigint | undefined;
  readonly comment?: string | undefined;
  readonly now?: Date | undefined;
}

const FINGERPRINT = /^(?:SHA1:([A-Za-z0-9+/]{27})|SHA256:([A-Za-z0-9+/]{43}))$/;

/** A new list, ready for `isRevoked` and `formatKrl`. Serial 0, a range that runs down or a bad fingerprint is `malformed`. */
export function createKrl(revocations: Revocations = {}): Krl {
  requireKnownMembers(revocations, ['keys', 'fingerprints', 'certificates', 'base', 'version', 'comment', 'now']);
  const { keys = [], fingerprints = [], certificates = [], base, now = new Date() } = revocations;
  requireLists(keys, fingerprints, certificates);
  const sections = [
    ...(base ? sectionsOf(base) : []),
    ...certificateSections([...certificates, ...keys.filter(isCertificate).map(revocationOf)]),
    ...keySections(keys, fingerprints),
  ];
  const version = revocations.version ?? (base?.version ?? 0n) + 1n;
  const comment = revocations.comment ?? base?.comment ?? '';
  return parseKrl(
    formatKrl({ version, generatedAt: toSeconds(now), flags: 0n, reserved: new Uint8Array(), comment, sections }),
  );
}

function* keySections(keys: readonly KeyOrCertificate[], fingerprints: readonly string[]): Generator<KrlSection> {
  const blobs = sorted(keys.flatMap((key) => (isCertificate(key) ? [] : [encode(publicKeyCodec, key)])));
  if (blobs.length > 0) yield { type: 'keys', blobs };
  const allDigests = sorted(fingerprints.map(digestOf));
  for (const [type, size] of [
    ['sha1', 20],
    ['sha256', 32],
  ] as const) {
    const digests = allDigests.filter(({ length }) => length === size);
    if (digests.length > 0) yield { type, digests };
  }
}

function revocationOf({ signatureKey: authority, serial, keyId }: Certificate): CertificateRevocation {
  return serial === 0n ? { authority, keyIds: [keyId] } : { authority, serials: [serial] };
}

function certificateSections(revocations: readonly CertificateRevocation[]): KrlSection[] {
  const groups = new Map<string, { authority: PublicKey | 'any'; members: CertificateRevocation[] }>();
  for (const revocation of revocations) {
    requireKnownMembers(revocation, ['authority', 'serials', 'keyIds']);
    const { authority, serials = [], keyIds = [] } = revocation;
    requireLists(serials, keyIds);
    const name = authority === 'any' ? authority : identityOf(authority);
    const group = groups.get(name) ?? { authority, members: [] };
    group.members.push(revocation);
    groups.set(name, group);
  }
  return [...groups.values()].map(({ authority, members }) => ({
    type: 'certificates',
    authority,
    reserved: new Uint8Array(),
    revoked: partsOf(members),
  }));
}

function partsOf(revocations: readonly CertificateRevocation[]): RevokedCertificates[] {
  const ranges = mergeRanges(revocations.flatMap(({ serials = [] }) => serials.map(rangeOf)));
  const singles = BigUint64Array.from(ranges.flatMap(({ low, high }) => (low === high ? low : [])));
  const keyIds = [...new Set(revocations.flatMap((revocation) => revocation.keyIds ?? []))].sort();
  const parts: RevokedCertificates[] = ranges.flatMap((range) =>
    range.low === range.high ? [] : { type: 'serial-range', ...range },
  );
  if (singles.length > 0) parts.push({ type: 'serial-list', serials: singles });
  if (keyIds.length > 0) parts.push({ type: 'key-ids', keyIds });
  return parts;
}

function rangeOf(serial: bigint | readonly [bigint, bigint]): { low: bigint; high: bigint } {
  const [low, high] = Array.isArray(serial) ? serial : [serial, serial];
  if (typeof low === 'bigint' && typeof high === 'bigint' && low > 0n && low <= high && high < 2n ** 64n)
    return { low, high };
  throw new SshwireError('malformed', 'revoked serials are bigints that run upwards, from 1 to 2^64-1');
}

function digestOf(fingerprint: string): Uint8Array {
  const [, sha1, sha256 = sha1] = FINGERPRINT.exec(fingerprint) ?? [];
  if (sha256) return decodeBase64Url(sha256);
  throw new SshwireError('malformed', `${quoteName(fingerprint)} is not a SHA256 or SHA1 fingerprint`);
}

/** Ascending and without repeats, as the format asks. */
function sorted(items: readonly Uint8Array[]): Uint8Array[] {
  return [...new Set(items.map(toHex))].sort().map(fromHex);
}

function requireLists(...values: readonly unknown[]): void {
  if (!values.every(Array.isArray))
    throw new SshwireError('invalid-argument', 'what is to be revoked must be given in arrays');
}
