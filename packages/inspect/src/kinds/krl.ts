import { fingerprint } from '@sshwire/keys';
import type { Envelope } from '@sshwire/text';
import { type KrlSection, krlCodec, parseKrl, type RevokedCertificates, sshdObjectionTo } from '@sshwire/trust';
import { bodyOf, explained } from '../field-rows.js';
import type { InspectOptions, KrlFinding, RevokedCertificateFacts } from '../finding.js';

export function inspectKrl(envelope: Envelope, options: InspectOptions): KrlFinding {
  const krl = parseKrl(bodyOf(envelope));
  const { version, generatedAt, comment, sections } = krl;
  const isSigned = sections.some(({ type }) => type === 'signature');
  return {
    kind: 'krl',
    format: 'krl',
    version: String(version),
    generatedAt: String(generatedAt),
    comment,
    keyCount: sections.reduce((count, section) => count + keyCountOf(section), 0),
    certificates: sections.flatMap((section) => (section.type === 'certificates' ? factsOf(section) : [])),
    warnings: [
      sshdObjectionTo(krl) ?? [],
      isSigned ? 'The list holds a signature, which neither OpenSSH nor sshwire checks.' : [],
    ].flat(),
    ...explained(krlCodec, envelope, options),
  };
}

function keyCountOf(section: KrlSection): number {
  if ('blobs' in section) return section.blobs.length;
  return 'digests' in section ? section.digests.length : 0;
}

function factsOf({ authority, revoked }: Extract<KrlSection, { type: 'certificates' }>): RevokedCertificateFacts {
  return {
    caFingerprint: authority === 'any' ? null : fingerprint(authority),
    serialCount: String(revoked.reduce((count, part) => count + serialCountOf(part), 0n)),
    keyIdCount: revoked.reduce((count, part) => count + (part.type === 'key-ids' ? part.keyIds.length : 0), 0),
  };
}

function serialCountOf(part: RevokedCertificates): bigint {
  if (part.type === 'serial-list') return BigInt(part.serials.length);
  if (part.type === 'serial-range') return part.high - part.low + 1n;
  return part.type === 'serial-bitmap' ? BigInt(part.bits.reduce((count, byte) => count + setBitsIn(byte), 0)) : 0n;
}

function setBitsIn(byte: number): number {
  return byte === 0 ? 0 : 1 + setBitsIn(byte & (byte - 1));
}
