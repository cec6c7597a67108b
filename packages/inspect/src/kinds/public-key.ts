import { publicKeyIn } from '@sshwire/keys';
import type { Envelope } from '@sshwire/text';
import { explained } from '../field-rows.js';
import type { InspectOptions, PublicKeyFinding } from '../finding.js';
import { keyFacts, keyWarnings } from '../key-facts.js';

export function inspectPublicKey(envelope: Envelope, options: InspectOptions): PublicKeyFinding {
  const { key, format, layout } = publicKeyIn(envelope);
  return {
    kind: 'public-key',
    format,
    ...keyFacts(key, options),
    warnings: keyWarnings(key, options),
    ...explained(layout, envelope, options),
  };
}
