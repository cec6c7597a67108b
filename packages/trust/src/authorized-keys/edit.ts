import { isCertificate, type KeyOrCertificate } from '@sshwire/certs';
import { fingerprint } from '@sshwire/keys';
import { wrongKind } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { identityOf, keyOnFaultyLine } from '../lines/key-field.js';
import { entriesOf, withAdded } from '../lines/trust-file.js';
import {
  type AuthorizedKey,
  type AuthorizedKeys,
  formatAuthorizedKey,
  formatAuthorizedKeys,
  linesWithKey,
  type NewAuthorizedKey,
  parseAuthorizedKeys,
  parseLine,
} from './file.js';
import { formatOptions } from './options.js';

/**
 * The file with a line for a key, or for each of a list, unless it has the key with these options already. With other options it is `invalid-argument`:
 * sshd would use whichever line is freer. A certificate is `wrong-kind`. Otherwise it fails as `formatAuthorizedKey` does.
 */
export function addAuthorizedKey(
  file: AuthorizedKeys,
  entry: NewAuthorizedKey | readonly NewAuthorizedKey[],
): AuthorizedKeys {
  const entries = entriesOf(file, 'authorized_keys');
  const added = new Map<string, AuthorizedKey>();
  for (const each of [entry].flat()) {
    formatAuthorizedKey(each);
    const { key, comment, options = {} } = each;
    if (isCertificate(key)) throw wrongKind('certificate', 'public-key');
    const [identity, isAuthority] = [identityOf(key), Boolean(options.certAuthority)];
    const listed = linesWithKey(entries, identity).filter(
      (line) => Boolean(line.options.certAuthority) === isAuthority,
    );
    const present = [...listed, added.get(identity + isAuthority) ?? []].flat();
    const other = present.find((line) => formatOptions(line.options) !== formatOptions(options));
    if (other)
      throw new SshwireError(
        'invalid-argument',
        'the key is listed already, with other options; remove it first',
        listed.find((line) => line === other),
      );
    if (present.length === 0) added.set(identity + isAuthority, { key, comment, options });
  }
  if (added.size === 0) return file;
  return withAdded(file, [...added.values()], { parseLine, formatLine: formatAuthorizedKey, lookup: linesWithKey });
}

/** The file without any line for any of these keys, in one pass. */
export function removeAuthorizedKey(file: AuthorizedKeys, keys: readonly (KeyOrCertificate | string)[]): AuthorizedKeys;
/**
 * The file without any line for a key, which may be given by its SHA-256 fingerprint. Other text is `invalid-argument`. A line in
 * `problems` goes too if it has the key, as some sshd may read it.
 */
export function removeAuthorizedKey(file: AuthorizedKeys, key: KeyOrCertificate | string): AuthorizedKeys;
export function removeAuthorizedKey(
  file: AuthorizedKeys,
  keys: KeyOrCertificate | string | readonly (KeyOrCertificate | string)[],
): AuthorizedKeys {
  const unwanted = new Set([keys].flat().map(fingerprintOf));
  const entries = entriesOf(file, 'authorized_keys').filter((entry) => !unwanted.has(fingerprint(entry.key)));
  const rest = parseAuthorizedKeys(formatAuthorizedKeys({ lines: file.lines, entries }));
  const isUnwanted = ({ text, entry }: AuthorizedKeys['lines'][number]): boolean => {
    const found = entry ? undefined : keyOnFaultyLine(text);
    return found !== undefined && unwanted.has(fingerprint(found));
  };
  if (!rest.lines.some(isUnwanted)) return rest;
  // An empty last line is what follows the final line break, which a removal must leave.
  const kept = rest.lines.flatMap((line, index, { length }) =>
    isUnwanted(line) ? (index === length - 1 ? '' : []) : line.text,
  );
  return parseAuthorizedKeys(kept.join('\n'));
}

function fingerprintOf(key: KeyOrCertificate | string): string {
  if (typeof key !== 'string') return fingerprint(key);
  if (/^SHA256:[A-Za-z0-9+/]{43}$/.test(key)) return key;
  throw new SshwireError('invalid-argument', 'expected a key, or a fingerprint that starts with SHA256:');
}
