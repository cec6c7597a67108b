import { requireName } from '@sshwire/certs/rules';
import { isNetworkList } from '@sshwire/text/match';
import { SshwireError } from '@sshwire/wire';
import { quoteName, refuseSlips } from '@sshwire/wire/support';
import { findKnownHosts, type KnownHosts } from './file.js';
import { DEFAULT_PORT, type HostAddress, hasPattern } from './names.js';

/** A host with its user or port attached is on no line, so its changed or revoked key would count as merely unknown. */
export function requireBareHost(file: KnownHosts, address: HostAddress): HostAddress {
  refuseSlips(address, { names: ['host', 'port'] });
  const given = requireName(address.host, 'a host');
  // The file's own spelling of a host on another port.
  const [, inner, digits] = /^\[(.+)\]:(\d+)$/.exec(given) ?? [];
  const isFileSpelling =
    inner !== undefined && Number(digits) !== DEFAULT_PORT && (address.port ?? DEFAULT_PORT) === DEFAULT_PORT;
  const { host, port } = isFileSpelling ? { host: inner, port: Number(digits) } : address;
  const isIpv6 = host.includes(':') && isNetworkList(host.replace(/%[\w.-]+$/, ''));
  if (!/[@[\],\s\p{Cc}]/u.test(host) && (isIpv6 || !/:(?:\d*$|\/)/.test(host))) return { host, port };
  // A HostKeyAlias may be any word.
  if (findKnownHosts(file, { host, port }).some(({ hosts }) => !hasPattern(hosts))) return { host, port };
  throw new SshwireError(
    'invalid-argument',
    `give the host alone, with no user, brackets or blanks, and its port as port: not ${quoteName(given)}`,
  );
}
