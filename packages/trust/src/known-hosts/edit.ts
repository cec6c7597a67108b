import { isCertificate } from '@sshwire/certs';
import type { PublicKey } from '@sshwire/keys';
import { wrongKind } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { refuseSlips, type Vocabulary } from '@sshwire/wire/support';
import { identityOf } from '../lines/key-field.js';
import { entriesOf, withAdded } from '../lines/trust-file.js';
import { requireBareHost } from './bare-host.js';
import {
  findKnownHosts,
  formatKnownHosts,
  formatLine,
  type KnownHost,
  type KnownHosts,
  linesNamed,
  parseKnownHosts,
  parseLine,
} from './file.js';
import { type HostAddress, hashName, hasPattern, isHashed, lookupName } from './names.js';

export interface NewKnownHost extends HostAddress {
  readonly key: PublicKey;
  /** With a marker, `host` may be a pattern such as `*.example.com`. */
  readonly marker?: KnownHost['marker'];
  /** Hide the name, as `HashKnownHosts` does. */
  readonly hashed?: boolean | undefined;
  readonly comment?: string | undefined;
}

/** A list or a test under such a name belongs to the query that is being passed on, and says nothing about this key. */
const unlessItAsksFor =
  (marker: KnownHost['marker']) =>
  (value: unknown, host: NewKnownHost): boolean =>
    !value || typeof value === 'function' || Array.isArray(value) || host.marker === marker;

const VOCABULARY: Vocabulary<NewKnownHost> = {
  names: ['host', 'port', 'key', 'marker', 'hashed'],
  otherWords: [
    { words: /^@?(?:is)?revoked?$/, use: "marker: 'revoked'", isHarmless: unlessItAsksFor('revoked') },
    {
      words: /^@?(?:is)?(?:cert(?:ificate)?)?authority$|^isca$/,
      use: "marker: 'cert-authority'",
      isHarmless: unlessItAsksFor('cert-authority'),
    },
    {
      words: /^ca$/,
      use: "marker: 'cert-authority'",
      isHarmless: (value, { marker }) => value !== true || marker !== undefined,
    },
    {
      words: /^hash(?:knownhosts)?$/,
      use: 'hashed',
      isHarmless: (value, { hashed }) => value !== true || hashed === true,
    },
  ],
};

/**
 * The file with one more line, unless it has that line's content already. A host that would stand for other hosts too is
 * `malformed`, and a certificate is `wrong-kind`.
 */
export function addKnownHost(file: KnownHosts, host: NewKnownHost): KnownHosts {
  refuseSlips(host, VOCABULARY);
  const name = lookupName(host);
  const { key, marker, hashed, comment = '' } = host;
  if (isCertificate(key)) throw wrongKind('certificate', 'public-key');
  if (/[,|!\s\p{Cc}]/u.test(name) || (hasPattern([name]) && (hashed || !marker))) {
    throw new SshwireError('malformed', 'expected one host name; a pattern needs a marker, and cannot be hashed');
  }
  if (/[@[\]]|^[^:]*:[^:]*$/.test(host.host))
    throw new SshwireError('malformed', 'give the host alone, with no user, brackets or port');
  const identity = identityOf(key);
  const isPresent = findKnownHosts(file, host).some(
    (entry) =>
      entry.marker === marker &&
      identityOf(entry.key) === identity &&
      (!hasPattern([name]) || entry.hosts.join() === name),
  );
  const entry = { marker, hosts: [hashed ? hashName(name) : name], key, comment };
  return isPresent ? file : withAdded(file, [entry], { parseLine, formatLine, lookup: linesNamed });
}

/**
 * The file without the lines for a host, as `ssh-keygen -R` leaves it: whole lines go, with any other names on them, and
 * lines with a marker stay. A bad host or port is `invalid-argument`.
 */
export function removeKnownHost(file: KnownHosts, address: HostAddress): KnownHosts {
  const removed = new Set(findKnownHosts(file, requireBareHost(file, address)).filter(({ marker }) => !marker));
  return withEntries(
    file,
    file.entries.filter((entry) => !removed.has(entry)),
  );
}

/**
 * The file with its names hashed, one a line, as `ssh-keygen -H` does. Lines with a pattern or a marker stay. It fails
 * where `formatKnownHosts` does.
 */
export function hashKnownHosts(file: KnownHosts): KnownHosts {
  const hashed = entriesOf(file, 'known_hosts').flatMap((entry) => {
    if (entry.marker || entry.comment?.includes('\r') || isHashed(entry.hosts) || hasPattern(entry.hosts)) return entry;
    return entry.hosts.filter(Boolean).map((name) => ({ ...entry, hosts: [hashName(name)] }));
  });
  return withEntries(file, hashed);
}

function withEntries({ lines }: KnownHosts, entries: readonly KnownHost[]): KnownHosts {
  return parseKnownHosts(formatKnownHosts({ lines, entries }));
}
