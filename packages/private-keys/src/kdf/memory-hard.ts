import { argon2dAsync, argon2iAsync, argon2idAsync } from '@noble/hashes/argon2.js';
import { scryptAsync } from '@noble/hashes/scrypt.js';
import type { PpkKeyDerivation } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { quoteName, runInSlices } from '@sshwire/wire/support';
import { ARGON2D, ARGON2I, ARGON2ID, prepareArgon2 } from './argon2/derive.js';
import { type Kdf, requireParameters } from './kdf.js';
import { type DerivationOptions, reporterFor } from './pacing.js';

const ARGON2 = new Map([
  ['Argon2id', { type: ARGON2ID, inJavaScript: argon2idAsync }],
  ['Argon2i', { type: ARGON2I, inJavaScript: argon2iAsync }],
  ['Argon2d', { type: ARGON2D, inJavaScript: argon2dAsync }],
]);
const MIN_ARGON2_SALT = 8;
/** Starting a lane takes about as long as filling this many KiB. */
const LANE_COST = 1024;
// Our own limits have been applied by then; this is the most that the library takes.
const MAX_MEMORY = 2 ** 32 - 1;

/** RFC 9106. */
export function argon2({ name, memory, passes, parallelism, salt }: PpkKeyDerivation, length: number): Kdf {
  const variant = ARGON2.get(name);
  if (!variant) throw new SshwireError('unsupported', `the key derivation ${quoteName(name)} is not supported`);
  requireParameters(passes > 0 && parallelism > 0 && memory >= 8 * parallelism && salt.length >= MIN_ARGON2_SALT, name);
  const costs = { m: memory, t: passes, p: parallelism, dkLen: length, maxmem: MAX_MEMORY };
  return {
    name: name.toLowerCase(),
    parameters: { memory, passes, parallelism },
    costs: [
      ['argon2Memory', memory],
      ['argon2Passes', passes],
      ['argon2Work', Math.max(memory * passes, parallelism * LANE_COST)],
    ],
    async derive(passphrase, options) {
      const work = await prepareArgon2(passphrase, { type: variant.type, memory, passes, parallelism, salt, length });
      if (work) return runInSlices(work, options);
      return inLibrary((onProgress) => variant.inJavaScript(passphrase, salt, { ...costs, onProgress }), options);
    },
  };
}

/** RFC 7914. */
export function scrypt(salt: Uint8Array, { N, r, p }: { N: number; r: number; p: number }, length: number): Kdf {
  requireParameters(N > 1 && Number.isInteger(Math.log2(N)) && r > 0 && p > 0, 'scrypt');
  const costs = { N, r, p, dkLen: length, maxmem: MAX_MEMORY };
  return {
    name: 'scrypt',
    parameters: { N, r, p },
    costs: [['scryptWork', (N * r * p) / 8]],
    derive: (passphrase, options) =>
      inLibrary((onProgress) => scryptAsync(passphrase, salt, { ...costs, onProgress }), options),
  };
}

/** With sound parameters the library fails only for lack of memory. What the caller's `onProgress` throws is passed on. */
async function inLibrary(
  run: (onProgress: (fraction: number) => void) => Promise<Uint8Array>,
  options: DerivationOptions,
): Promise<Uint8Array> {
  const report = reporterFor(options);
  let isReporting = false;
  try {
    return await run((fraction) => {
      isReporting = true;
      report(fraction);
      isReporting = false;
    });
  } catch (cause) {
    if (isReporting) throw cause;
    throw new SshwireError('limit-exceeded', 'the key derivation needs more memory than this runtime gives', { cause });
  }
}
