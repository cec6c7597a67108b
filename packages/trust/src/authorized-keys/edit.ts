import { isCertificate, type KeyOrCertificate, plainKeyOf } from '@sshwire/certs';
import { fingerprint } from '@sshwire/keys';
import { wrongKind } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { identityOf } from '../lines/key-field.js';
import { entriesOf } from '../lines/trust-file.js';
import {
  type AuthorizedKeys,
  formatAuthorizedKey,
  formatAuthorizedKeys,
  linesWithKey,
  type NewAuthorizedKey,
  parseAuthorizedKeys,
} from './file.js';
import { formatOptions } from './options.js';

/**
 * The file with one more line, unless it has the key with these options already. With other options it is `invalid-argument`:
 * sshd would use whichever line is freer. A certificate is `wrong-kind`. Otherwise it fails as `formatAuthorizedKey` does.
 */
export function addAuthorizedKey(file: AuthorizedKeys, entry: NewAuthorizedKey): AuthorizedKeys {
  formatAuthorizedKey(entry);
  const { key, comment, options = {} } = entry;
  if (isCertificate(key)) throw wrongKind('certificate', 'public-key');
  const present = linesWithKey(entriesOf(file, 'authorized_keys'), identityOf(key)).filter(
    (line) => Boolean(line.options.certAuthority) === Boolean(options.certAuthority),
  );
  const other = present.find((line) => formatOptions(line.options) !== formatOptions(options));
  if (other)
    throw new SshwireError('invalid-argument', 'the key is listed already, with other options; remove it first', other);
  return present.length > 0 ? file : withEntries(file, [...file.entries, { key, comment, options }]);
}

/** The file without any line for a key, which may be given by its SHA-256 fingerprint. Other text is `invalid-argument`. */
export function removeAuthorizedKey(file: AuthorizedKeys, key: KeyOrCertificate | string): AuthorizedKeys {
  if (typeof key === 'string' && !/^SHA256:[A-Za-z0-9+/]{43}$/.test(key))
    throw new SshwireError('invalid-argument', 'expected a key, or a fingerprint that starts with SHA256:');
  const unwanted = typeof key === 'string' ? key : fingerprint(plainKeyOf(key));
  return withEntries(
    file,
    entriesOf(file, 'authorized_keys').filter((entry) => fingerprint(plainKeyOf(entry.key)) !== unwanted),
  );
}

function withEntries({ lines }: AuthorizedKeys, entries: readonly NewAuthorizedKey[]): AuthorizedKeys {
  return parseAuthorizedKeys(formatAuthorizedKeys({ lines, entries }));
}
