import type { PublicKey } from '@sshwire/keys';
import { refuseSlips, type Vocabulary } from '@sshwire/wire/support';
import { badExponent } from './checks/bad-exponent.js';
import { blocklisted } from './checks/blocklisted.js';
import { closePrimes } from './checks/close-primes.js';
import { dsa } from './checks/dsa.js';
import { roca } from './checks/roca.js';
import { shortKey } from './checks/short-key.js';
import { smallFactor } from './checks/small-factor.js';
import { smallOrderPoint } from './checks/small-order-point.js';
import { smallPrivateExponent } from './checks/small-private-exponent.js';
import { requireNoList } from './options.js';
import { subjectOf } from './subject.js';
import type { AuditOptions, Check, Weakness, WeaknessCode } from './weakness.js';

/** Those that can be less than critical come last. */
const CHECKS: readonly (readonly [WeaknessCode, Check])[] = [
  ['blocklisted', blocklisted],
  ['bad-exponent', badExponent],
  ['small-factor', smallFactor],
  ['close-primes', closePrimes],
  ['roca', roca],
  ['small-private-exponent', smallPrivateExponent],
  ['small-order-point', smallOrderPoint],
  ['short-key', shortKey],
  ['dsa', dsa],
];

const VOCABULARY: Vocabulary<AuditOptions> = {
  names: ['minRsaBits', 'blocklist'],
  otherWords: [
    { words: /(?:black|deny|ban)list|block(?:list)?ed|banned|revoked|compromised|leaked|krl/, use: 'blocklist' },
    { words: /^(?:min(?:imum)?|required|rsa|key|modulus)*(?:bits|size|length)$/, use: 'minRsaBits' },
  ],
};

/**
 * What is known to be wrong with a key, worst first. None is no proof that it is sound, least of all for an unknown type. It
 * never throws for a parsed key; a certificate or a private key is `wrong-kind`, so pass its `publicKey`.
 */
export function auditKey(key: PublicKey, options: AuditOptions = {}): Weakness[] {
  requireNoList(options, 'pass { blocklist }');
  refuseSlips(options, VOCABULARY);
  const subject = subjectOf(key);
  return CHECKS.flatMap(([code, check]) => {
    const verdict = check(subject, options);
    return verdict ? { code, ...verdict } : [];
  });
}
