import type { KeyOrCertificate } from '@sshwire/certs';
import { SshwireError } from '@sshwire/wire';
import { type ByteStream, channelOf, onAbort, Scope } from '@sshwire/wire/stream';
import { requireKnownMembers } from '@sshwire/wire/support';
import { chosenAlgorithms } from './algorithms.js';
import { requireTransportOptions, type TransportOptions } from './options.js';
import { Transport } from './transport.js';

export type FetchHostKeysOptions = Omit<TransportOptions, 'rekey'>;

/**
 * Each key and certificate that a host has, as ssh-keyscan finds them: one key exchange for each, and no login. The host proves
 * that it holds them, but anyone on the way could be that host, so compare them with what you know before you trust them. It rejects
 * as `openClient` does.
 *
 * @param open Makes a new connection to the host each time that it is called.
 */
export async function fetchHostKeys(
  open: () => ByteStream | Promise<ByteStream>,
  options: FetchHostKeysOptions = {},
): Promise<KeyOrCertificate[]> {
  if (typeof open !== 'function')
    throw new SshwireError('invalid-argument', 'expected a function that opens a new connection');
  requireKnownMembers(options, ['algorithms', 'timeout', 'signal']);
  requireTransportOptions(options);
  const { algorithms, signal, timeout = 120_000 } = options;
  const keys: KeyOrCertificate[] = [];
  for (let hostKey = chosenAlgorithms(algorithms).hostKey; hostKey.length > 0; ) {
    const opening = Promise.resolve(open());
    const stream = await new Scope()
      .wait(opening, { signal, timeout, what: 'the connection was not made' })
      .catch((error) => {
        opening.then((late) => channelOf(late).close()).catch(() => {});
        throw error;
      });
    const transport = new Transport(stream, { ...options, algorithms: { ...algorithms, hostKey } });
    const forget = onAbort(signal, (error) => transport.scope.fail(error));
    const { proof, offeredHostKeys, algorithms: agreed } = await transport.open().finally(forget);
    await transport.close();
    keys.push(proof.hostKey);
    // The server's own offer says what else it has, so no connection is made in vain.
    hostKey = hostKey.filter((name) => offeredHostKeys.includes(name) && typeOf(name) !== typeOf(agreed.hostKey));
  }
  return keys;
}

function typeOf(algorithm: string): string {
  return algorithm.replace(/^rsa-sha2-\d+/, 'ssh-rsa');
}
