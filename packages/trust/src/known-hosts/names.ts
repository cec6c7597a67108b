import { isNetworkList, lowerCaseHost, matchPatternList } from '@sshwire/certs/match';
import { requireName } from '@sshwire/certs/rules';
import { hmac, randomBytes } from '@sshwire/crypto';
import { decodeBase64, encodeBase64 } from '@sshwire/text';
import { SshwireError } from '@sshwire/wire';
import { encodeText } from '@sshwire/wire/bytes';
import { quoteName } from '@sshwire/wire/support';

export interface HostAddress {
  /** A name, or an address without brackets. */
  readonly host: string;
  /** By default 22. */
  readonly port?: number | undefined;
}

export const DEFAULT_PORT = 22;

const HASHED = /^\|1\|([A-Za-z0-9+/]{27}=)\|[A-Za-z0-9+/]{27}=$/;
const SALT_LENGTH = 20;

/** The name that a host is filed under. */
export function lookupName(address: HostAddress): string {
  const name = lowerCaseHost(requireName(address?.host, 'a host'));
  const { port = DEFAULT_PORT } = address;
  if (!Number.isInteger(port) || port < 1 || port > 65_535)
    throw new SshwireError('invalid-argument', 'a port is a number from 1 to 65535');
  return port === DEFAULT_PORT ? name : `[${name}]:${port}`;
}

/** A host with its user or port attached is on no line, so its changed or revoked key would count as merely unknown. */
export function requireBareHost(address: HostAddress): HostAddress {
  const given = requireName(address.host, 'a host');
  // The file's own spelling of a host on another port.
  const [, inner, digits] = /^\[(.+)\]:(\d+)$/.exec(given) ?? [];
  const isFileSpelling =
    inner !== undefined && Number(digits) !== DEFAULT_PORT && (address.port ?? DEFAULT_PORT) === DEFAULT_PORT;
  const { host, port } = isFileSpelling ? { host: inner, port: Number(digits) } : address;
  const isIpv6 = host.includes(':') && isNetworkList(host.replace(/%[\w.-]+$/, ''));
  if (!/[@[\],\s\p{Cc}]/u.test(host) && (isIpv6 || !host.includes(':'))) return { host, port };
  throw new SshwireError(
    'invalid-argument',
    `give the host alone, with no user, brackets or blanks, and its port as port: not ${quoteName(given)}`,
  );
}

export function isHashed(hosts: readonly string[]): boolean {
  return hosts[0]?.startsWith('|') ?? false;
}

export function hasPattern(hosts: readonly string[]): boolean {
  return hosts.some((host) => /[*?!]/.test(host));
}

export function hashName(name: string, salt: Uint8Array = randomBytes(SALT_LENGTH)): string {
  return `|1|${encodeBase64(salt)}|${encodeBase64(hmac('sha1', salt, encodeText(lowerCaseHost(name))))}`;
}

export function saltOf(hosts: readonly string[]): Uint8Array {
  const salt = HASHED.exec(hosts.join(','))?.[1];
  if (salt) return decodeBase64(salt);
  throw new SshwireError('malformed', 'the hashed host name is damaged, or does not stand alone');
}

export function matchesName(hosts: readonly string[], name: string): boolean {
  if (isHashed(hosts)) return hashName(name, saltOf(hosts)) === hosts[0];
  return matchPatternList(name, hosts.map(lowerCaseHost)) === 'match';
}
