import { SshwireError } from '@sshwire/wire';
import { requireKnownMembers } from '@sshwire/wire/support';
import type { Tunnel } from '../connection/streams.js';

/** A TCP port, by default of `localhost`, or the path of a Unix socket. */
export type Address = { readonly host?: string | undefined; readonly port: number } | { readonly path: string };

/** A connection that someone has made to a listener. */
export interface IncomingTunnel extends Tunnel {
  /** Where it came from, as the server says. Nothing for a Unix socket. */
  readonly origin: { readonly host: string; readonly port: number } | undefined;
}

/** A port or socket on which the server listens for us. Iterate over it for the connections, until it or the client is closed. */
export interface Listener extends AsyncIterable<IncomingTunnel> {
  /** The one that the server chose, if you asked for 0. Nothing for a Unix socket. */
  readonly port: number | undefined;
  /** Stops listening. Connections that you have taken stay open. */
  close(): Promise<void>;
}

/** The address with its default host. Anything else is `invalid-argument`. */
export function requireAddress(address: Address, leastPort: number): { host: string; port: number } | { path: string } {
  if (typeof address === 'object')
    requireKnownMembers(address, Object(address).path === undefined ? ['host', 'port'] : ['path']);
  const { host = 'localhost', port, path } = Object(address);
  if (typeof path === 'string') return { path };
  if (typeof host === 'string' && Number.isInteger(port) && port >= leastPort && port <= 65_535) return { host, port };
  throw new SshwireError(
    'invalid-argument',
    `expected { host, port } with a port from ${leastPort} to 65535, or { path }`,
  );
}

export function nameOf(address: { host: string; port: number } | { path: string }): string {
  return 'path' in address ? address.path : `${address.host} port ${address.port}`;
}
