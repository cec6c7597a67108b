import { fingerprint, type PublicKey } from '@sshwire/keys';
import { SshwireError } from '@sshwire/wire';
import { type AuditOptions, broken, type Check } from '../weakness.js';

type Blocklist = NonNullable<AuditOptions['blocklist']>;

/** A large set is walked once, and not for every key. */
const checkedSizes = new WeakMap<object, number>();

export const blocklisted: Check = ({ key }, { blocklist }) =>
  blocklist !== undefined && isListed(key, blocklist)
    ? broken('It is on the list of keys that are known to be exposed')
    : undefined;

/** A list in another form would match nothing, and so must not pass. */
function isListed(key: PublicKey, list: Blocklist): boolean {
  if (typeof list === 'function') {
    const answer = list(key);
    if (typeof answer === 'boolean') return answer;
    throw new SshwireError('invalid-argument', 'a blocklist function must return a boolean, so it cannot be async');
  }
  if (Array.isArray(list)) return list.map(fingerprintOf).includes(fingerprint(key));
  if (typeof list === 'object' && list !== null && 'has' in list && Symbol.iterator in list) {
    if (checkedSizes.get(list) !== list.size) for (const entry of list) requireFingerprint(entry);
    checkedSizes.set(list, list.size);
    return list.has(fingerprint(key));
  }
  throw new SshwireError('invalid-argument', 'blocklist must be an array, a Set or a function');
}

function fingerprintOf(entry: PublicKey | string): string {
  return typeof entry === 'string' ? requireFingerprint(entry) : fingerprint(entry);
}

function requireFingerprint(entry: string): string {
  if (typeof entry === 'string' && /^SHA256:[A-Za-z0-9+/]{43}$/.test(entry)) return entry;
  throw new SshwireError(
    'invalid-argument',
    'a blocklist holds fingerprints that start with SHA256:, or as an array also parsed keys',
  );
}
