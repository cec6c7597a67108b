import { auditKey } from '@sshwire/audit';
import { fingerprint, isKnownKey, keyBits, keyLabel, type PublicKey, randomart } from '@sshwire/keys';
import type { InspectOptions, KeyFacts } from './finding.js';

const MIN_RSA_BITS = 1024;
const ADVISED_RSA_BITS = 2048;

export function keyFacts(key: PublicKey, options: InspectOptions, label: string = keyLabel(key)): KeyFacts {
  return {
    type: key.type,
    label,
    bits: keyBits(key) ?? null,
    fingerprint: fingerprint(key),
    comment: key.comment ?? '',
    ...('application' in key && { application: key.application }),
    ...(options.randomart && { randomart: randomart(key, 'sha256', label) }),
  };
}

export function keyWarnings(key: PublicKey, { quickAudit }: InspectOptions, subject = 'The key'): string[] {
  const flaws = auditKey(key, { quick: quickAudit }).filter(({ code }) => code !== 'dsa' && code !== 'short-key');
  return [...flaws.map(({ message }) => `${subject} is weak. ${message}`), ...typeWarnings(key, subject)];
}

/** These say what OpenSSH does with such a key. */
function typeWarnings(key: PublicKey, subject: string): string[] {
  const bits = keyBits(key) ?? 0;
  if (!isKnownKey(key)) return [`${subject} is of a type that sshwire does not know, so it verifies nothing here.`];
  if (key.type === 'ssh-dss') return [`${subject} is weak: it is DSA, which OpenSSH no longer accepts.`];
  if (key.type === 'ssh-ed448') return [`${subject} is Ed448, which PuTTY accepts but OpenSSH does not.`];
  // PuTTY's 2048-bit keys often have one bit fewer.
  if (key.type !== 'ssh-rsa' || bits + 1 >= ADVISED_RSA_BITS) return [];
  const verdict =
    bits < MIN_RSA_BITS ? `OpenSSH refuses RSA under ${MIN_RSA_BITS}` : `RSA should have ${ADVISED_RSA_BITS} or more`;
  return [`${subject} is weak: it has ${bits} bits, and ${verdict}.`];
}
