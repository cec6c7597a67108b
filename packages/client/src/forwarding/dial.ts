import { encode, sshText, struct, uint32 } from '@sshwire/wire';
import type { Connection } from '../connection/connection.js';
import { type Tunnel, tunnelOf } from '../connection/streams.js';
import { type Address, nameOf, requireAddress } from './addresses.js';

const toPortCodec = struct({ host: sshText, port: uint32, originHost: sshText, originPort: uint32 });
const toPathCodec = struct({ path: sshText, originHost: sshText, originPort: uint32 });

export function dial(connection: Connection, given: Address, signal: AbortSignal | undefined): Promise<Tunnel> {
  const address = requireAddress(given, 1);
  // The origin is what ssh -W sends.
  const [type, details] =
    'path' in address
      ? ['direct-streamlocal@openssh.com', encode(toPathCodec, { ...address, originHost: '', originPort: 0 })]
      : ['direct-tcpip', encode(toPortCodec, { ...address, originHost: '127.0.0.1', originPort: 65_535 })];
  return connection.open(type, details, `a connection to ${nameOf(address)}`, signal, tunnelOf);
}
