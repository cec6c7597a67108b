import { requireName } from '@sshwire/certs/rules';
import { hmac, randomBytes } from '@sshwire/crypto';
import { decodeBase64, encodeBase64 } from '@sshwire/text';
import { lowerCaseHost, matchPatternList } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { encodeText } from '@sshwire/wire/bytes';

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
