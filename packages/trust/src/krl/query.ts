import { isCertificate, type KeyOrCertificate } from '@sshwire/certs';
import { hashToBase64 } from '@sshwire/crypto';
import { isKnownKey, type PublicKey, publicKeyCodec } from '@sshwire/keys';
import { encodeBase64 } from '@sshwire/text';
import { encode, SshwireError } from '@sshwire/wire';
import { identityOf } from '../lines/key-field.js';
import type { Krl, KrlSection, RevokedCertificates } from './layout.js';
import { authoritiesIn, requireUnderstood } from './readability.js';
import { createSerialTest } from './serials.js';
import { includesSorted } from './sorted.js';

/** Sorted arrays rather than sets, which hold fewer items than a large list has. */
interface Index {
  /** The blobs and digests of revoked keys, in base64. */
  readonly keys: Readonly<Record<'keys' | 'sha1' | 'sha256', readonly string[]>>;
  readonly authorities: ReadonlyMap<string, { readonly keyIds: readonly string[]; hasSerial(serial: bigint): boolean }>;
  readonly unknownAuthority: PublicKey | undefined;
}

const indexes = new WeakMap<readonly KrlSection[], Index>();

/**
 * Whether the list revokes a key, or a certificate: by its key, its CA's key, its serial or its key id. A list that names a
 * CA of an unknown type is `unsupported`, and what is not a parsed list or key is `invalid-argument`.
 */
export function isRevoked(krl: Krl, key: KeyOrCertificate): boolean {
  const index = indexOf(krl);
  if (index.unknownAuthority) requireUnderstood(index.unknownAuthority);
  if (!isCertificate(key)) return hasKey(index, key);
  if (hasKey(index, key.publicKey) || hasKey(index, key.signatureKey)) return true;
  return ['any', identityOf(key.signatureKey)].some((authority) => {
    const revoked = index.authorities.get(authority);
    return revoked !== undefined && (includesSorted(revoked.keyIds, key.keyId) || revoked.hasSerial(key.serial));
  });
}

export function sectionsOf(krl: Krl): readonly KrlSection[] {
  if (Array.isArray(krl?.sections)) return krl.sections;
  throw new SshwireError('invalid-argument', 'expected a list from parseKrl or createKrl');
}

/** The index is kept for the parser's own sections, which are frozen. Any others could change. */
export function indexOf(krl: Krl): Index {
  const sections = sectionsOf(krl);
  const index = indexes.get(sections) ?? buildIndex(sections);
  if (Object.isFrozen(sections)) indexes.set(sections, index);
  return index;
}

function hasKey({ keys }: Index, key: PublicKey): boolean {
  const blob = encode(publicKeyCodec, key);
  return (
    includesSorted(keys.keys, encodeBase64(blob)) ||
    includesSorted(keys.sha1, hashToBase64('sha1', blob)) ||
    includesSorted(keys.sha256, hashToBase64('sha256', blob))
  );
}

function buildIndex(sections: readonly KrlSection[]): Index {
  const keys: Record<keyof Index['keys'], string[]> = { keys: [], sha1: [], sha256: [] };
  const byAuthority = new Map<string, RevokedCertificates[]>();
  for (const section of sections) {
    if (section.type === 'certificates') {
      const authority = section.authority === 'any' ? 'any' : identityOf(section.authority);
      const revoked = byAuthority.get(authority) ?? [];
      for (const part of section.revoked) revoked.push(part);
      byAuthority.set(authority, revoked);
    } else if ('blobs' in section || 'digests' in section) {
      for (const bytes of 'blobs' in section ? section.blobs : section.digests)
        keys[section.type].push(encodeBase64(bytes));
    }
  }
  for (const list of Object.values(keys)) list.sort();
  const authorities = [...byAuthority].map(([authority, revoked]) => {
    const keyIds = revoked.flatMap((part) => (part.type === 'key-ids' ? part.keyIds : [])).sort();
    return [authority, { keyIds, hasSerial: createSerialTest(revoked) }] as const;
  });
  return {
    keys,
    authorities: new Map(authorities),
    unknownAuthority: authoritiesIn(sections).find((key) => !isKnownKey(key)),
  };
}
