import { SshwireError } from '@sshwire/wire';
import { throwIfAborted } from '@sshwire/wire/support';
import type { DerivationOptions } from './pacing.js';

/** The most work that a key file may ask for. Each may be raised, or set to `Infinity`. */
export interface KdfLimits {
  /** By default 2,000; `ssh-keygen -a` sets it. */
  readonly bcryptRounds?: number;
  /** In KiB; by default 1 GiB. */
  readonly argon2Memory?: number;
  /** By default 1,000. */
  readonly argon2Passes?: number;
  /** Memory in KiB times passes, or 1,024 times the parallelism if that is more; by default 8 GiB. */
  readonly argon2Work?: number;
  /** For PBKDF2 and the older schemes of PKCS#8; by default 10,000,000. */
  readonly iterations?: number;
  /** 128 × N × r × p, in KiB; by default 1 GiB. */
  readonly scryptWork?: number;
}

const DEFAULT_LIMITS: Required<KdfLimits> = {
  bcryptRounds: 2000,
  argon2Memory: 2 ** 20,
  argon2Passes: 1000,
  argon2Work: 2 ** 23,
  iterations: 10_000_000,
  scryptWork: 2 ** 20,
};

/** How a passphrase becomes a key. */
export interface KdfDescription {
  /** Such as `bcrypt`, `argon2id` or `pbkdf2-sha256`. */
  readonly name: string;
  /** Such as `{ rounds: 24 }`. */
  readonly parameters: Readonly<Record<string, number>>;
}

export interface Kdf extends KdfDescription {
  readonly costs: readonly (readonly [keyof KdfLimits, number])[];
  /** The bytes that the file's cipher needs: usually its key, then its IV. */
  derive(passphrase: Uint8Array, options: DerivationOptions): Promise<Uint8Array>;
}

export function requireAffordable({ costs }: Kdf, limits: KdfLimits | undefined): void {
  for (const [name, cost] of costs) {
    const limit = limits?.[name] ?? DEFAULT_LIMITS[name];
    if (cost <= limit) continue;
    throw new SshwireError(
      'limit-exceeded',
      `the key asks for ${name} of ${cost}, above the limit of ${limit}; raise the limit if you trust the file`,
    );
  }
}

export async function runKdf(kdf: Kdf, passphrase: Uint8Array, options: DerivationOptions): Promise<Uint8Array> {
  let reported = -1;
  const onProgress = (fraction: number): void => {
    if (fraction > reported) options.onProgress?.(fraction);
    reported = fraction;
  };
  throwIfAborted(options.signal);
  onProgress(0);
  throwIfAborted(options.signal);
  const derived = await kdf.derive(passphrase, { signal: options.signal, onProgress });
  throwIfAborted(options.signal);
  onProgress(1);
  return derived;
}

export function requireParameters(areValid: boolean, name: string): void {
  if (!areValid) throw new SshwireError('malformed', `the ${name} parameters are out of range`);
}
