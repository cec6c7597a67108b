import type { TextInput } from '@sshwire/text';
import { lowerCaseHost } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { quoteName, requireKnownMembers } from '@sshwire/wire/support';
import { formatKeyField, type KeyField, parseKeyField } from '../lines/key-field.js';
import { createLookup, type Lookup } from '../lines/lookup.js';
import { formatList } from '../lines/options.js';
import {
  entriesOf,
  formatTrustFile,
  type Numbered,
  parseTrustFile,
  type TrustFile,
  type Writable,
} from '../lines/trust-file.js';
import { type HostAddress, hasPattern, isHashed, lookupName, matchesName, saltOf } from './names.js';

/** One line of known_hosts. */
export interface KnownHost extends KeyField {
  readonly marker?: 'cert-authority' | 'revoked' | undefined;
  /** Names and patterns as written, or one hashed name. */
  readonly hosts: readonly string[];
}

export type KnownHosts = TrustFile<KnownHost, 'known_hosts'>;

/** Patterns and hashes can only be tried one by one, so they share a name that no host has. */
const UNINDEXED = '';

export const linesNamed: Lookup<KnownHost & Numbered> = createLookup(({ hosts }) =>
  isHashed(hosts) || hasPattern(hosts) ? [UNINDEXED] : hosts.filter(Boolean).map(lowerCaseHost),
);

/** Reads the file as ssh does, without repair. A bad line goes to `problems`; only a limit makes it throw. */
export function parseKnownHosts(input: TextInput): KnownHosts {
  const file = parseTrustFile('known_hosts', input, parseLine);
  linesNamed(file.entries);
  return file;
}

/** The text of a file. In a new or changed entry, a host or comment that would break the line is `malformed`. */
export function formatKnownHosts(file: Writable<KnownHost>): string {
  return formatTrustFile(file, formatLine);
}

/** The lines for a host, as `ssh-keygen -F` finds them. It judges no key. A bad host or port is `invalid-argument`. */
export function findKnownHosts(file: KnownHosts, address: HostAddress): (KnownHost & Numbered)[] {
  const name = lookupName(address);
  return linesNamed(entriesOf(file, 'known_hosts'), name, UNINDEXED).filter(({ hosts }) => matchesName(hosts, name));
}

export function parseLine(text: string): KnownHost {
  const [marker, afterMarker] = splitMarker(text);
  const [field = '', hostsField = ''] = /^[ \t]*([^ \t]*)[ \t]*/.exec(afterMarker) ?? [];
  if (hostsField.startsWith('@')) throw new SshwireError('malformed', 'a line may have only one marker');
  const hosts = hostsField.split(',');
  if (isHashed(hosts)) saltOf(hosts);
  return { marker, hosts, ...parseKeyField(afterMarker.slice(field.length)) };
}

/** OpenSSH ends the marker at the line's first space, and looks for a tab only if there is none. */
function splitMarker(text: string): [marker: KnownHost['marker'], rest: string] {
  if (!text.startsWith('@')) return [undefined, text];
  const end = text.indexOf(text.includes(' ') ? ' ' : '\t');
  return [requireMarker(text.slice(1, end)), text.slice(end)];
}

function requireMarker(name: string): KnownHost['marker'] {
  if (name === 'cert-authority' || name === 'revoked') return name;
  throw new SshwireError(
    'malformed',
    `the marker must be @cert-authority or @revoked and then a space, not ${quoteName(name)}`,
  );
}

export function formatLine(entry: KnownHost): string {
  requireKnownMembers(entry, ['marker', 'hosts', 'key', 'comment', 'line']);
  const hosts = formatList(entry.hosts, 'the hosts');
  if (/^[@#]|[\s\p{Cc}]/u.test(hosts)) {
    throw new SshwireError('malformed', 'a host cannot start with @ or #, or hold a blank or a control character');
  }
  if (isHashed(entry.hosts)) saltOf(entry.hosts);
  return `${entry.marker === undefined ? '' : `@${requireMarker(entry.marker)} `}${hosts} ${formatKeyField(entry)}`;
}
