import type { PublicKey } from '@sshwire/keys';

export type WeaknessCode =
  | 'short-key'
  | 'dsa'
  | 'bad-exponent'
  | 'small-factor'
  | 'close-primes'
  | 'roca'
  | 'small-private-exponent'
  | 'small-order-point'
  | 'blocklisted';

/** `critical`: others can sign with the key, or can afford to break it. `high`: it is too weak to keep using. */
export type Severity = 'critical' | 'high';

/** It holds nothing that helps to break the key. Codes may be added. */
export interface Weakness {
  readonly code: WeaknessCode;
  readonly severity: Severity;
  /** What it means and what to do, in sentences. */
  readonly message: string;
}

export interface AuditOptions {
  /** By default 2048. One bit fewer passes, as many sound keys have that. */
  readonly minRsaBits?: number | undefined;
  /** Keys known to be exposed, or their SHA-256 fingerprints, or a synchronous test. A `Set` of fingerprints is quickest. */
  readonly blocklist?:
    | readonly (PublicKey | string)[]
    | ReadonlySet<string>
    | ((key: PublicKey) => boolean)
    | undefined;
  /** For long lists: looks for factors only below 1,024, and not for a small private exponent. */
  readonly quick?: boolean | undefined;
}

export type Verdict = Omit<Weakness, 'code'>;

/** A key, with its numbers if it is RSA. */
export interface Subject {
  readonly key: PublicKey;
  readonly rsa: { readonly n: bigint; readonly e: bigint; readonly bits: number } | undefined;
}

export type Check = (subject: Subject, options: AuditOptions) => Verdict | undefined;

export const REPLACE = 'Make a new key, and remove this one wherever it is trusted.';

export function broken(reason: string): Verdict {
  return { severity: 'critical', message: `${reason}. ${REPLACE}` };
}
