import { SshwireError } from '@sshwire/wire';
import { quoteName } from '@sshwire/wire/support';

/** One value of `permitopen` or `permitlisten`. */
export interface Endpoint {
  /** A name, an address without brackets, or `*`. */
  readonly host: string;
  /** A number, `*`, or a name from /etc/services, which only sshd can look up. */
  readonly port: number | string;
}

const ENDPOINT = /^(?:\[([^\]]{0,1022})\]|(?!\[)([^:/]{0,1024}))[:/](\*|[ \t]*\+?\d+|[a-z][\w-]*)$/;

export function parseEndpoint(text: string): Endpoint {
  const [, address, name, port] = ENDPOINT.exec(text) ?? [];
  const host = address ?? name ?? '';
  if (port && Number.isNaN(Number(port))) return { host, port };
  if (Number(port) >= 1 && Number(port) <= 65_535) return { host, port: Number(port) };
  throw new SshwireError('malformed', `${quoteName(text)} is not host:port, with a port number or *`);
}

export function formatEndpoint(endpoint: Endpoint): string {
  if (typeof endpoint?.host !== 'string') throw new SshwireError('invalid-argument', 'an endpoint is { host, port }');
  const { host, port } = endpoint;
  return /[:/]/.test(host) ? `[${host}]:${port}` : `${host}:${port}`;
}
