import { keyOrCertificateCodec } from '@sshwire/certs';
import { type KdfDescription, type PrivateKeyDescription, privateKeyIn } from '@sshwire/private-keys';
import type { Envelope } from '@sshwire/text';
import { parsePpk } from '@sshwire/text';
import { explained } from '../field-rows.js';
import type { InspectOptions, PrivateKeyFinding } from '../finding.js';
import { keyFacts, keyWarnings } from '../key-facts.js';

const HIDDEN_KEY = { type: null, label: null, bits: null, fingerprint: null };

export function inspectPrivateKey(envelope: Envelope, options: InspectOptions): PrivateKeyFinding {
  const { description, layout } = privateKeyIn(envelope);
  const { format, encrypted, cipher, kdf, certificate } = description;
  const key = options.unlockedKey ?? description.publicKey;
  return {
    kind: 'private-key',
    format,
    ...(key ? keyFacts(key, options) : HIDDEN_KEY),
    comment: description.comment ?? key?.comment ?? '',
    encrypted,
    cipher: cipher ?? null,
    kdf: kdf ?? null,
    hasCertificate: certificate !== undefined,
    warnings: [...(key ? keyWarnings(key, options) : []), ...protectionWarnings(description)],
    ...(envelope.format === 'ppk'
      ? explained(keyOrCertificateCodec, parsePpk(envelope.text).publicBlob, options)
      : explained(layout, envelope, options)),
  };
}

export function formatKdf({ name, parameters }: KdfDescription): string {
  const costs = Object.entries(parameters).map(([cost, value]) => `${cost} ${value}`);
  return costs.length > 0 ? `${name} (${costs.join(', ')})` : name;
}

function protectionWarnings({ kdf }: PrivateKeyDescription): string[] {
  if (!kdf || Object.keys(kdf.parameters).length > 0) return [];
  return ['This format lets an attacker try passphrases very quickly. The OpenSSH and PPK 3 formats do not.'];
}
