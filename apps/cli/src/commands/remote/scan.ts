import { plainKeyOf } from '@sshwire/certs';
import { addKnownHost, formatKnownHosts, type HostAddress, parseKnownHosts } from '@sshwire/trust';
import { about, Refusal } from '../../io/failure.js';
import { printFile } from '../../io/output.js';

const TIMEOUT_MILLISECONDS = 10_000;
const LAST_PORT = 65_535;

/** Prints a known_hosts line for each of a host's keys. Like ssh-keyscan, it reads no config and records nothing. */
export async function scan({ host, port = 22 }: HostAddress, hashed: boolean | undefined): Promise<void> {
  if (port > LAST_PORT) throw new Refusal(`${port} is not a port from 1 to ${LAST_PORT}`);
  const { createConnection, DEFAULT_ALGORITHMS, fetchHostKeys } = await import('../../network.js');
  const hostKey = [...DEFAULT_ALGORITHMS.hostKey.filter((name) => !name.includes('-cert-')), 'ssh-rsa'];
  const keys = await about(host, () =>
    fetchHostKeys(() => createConnection(port, host), { algorithms: { hostKey }, timeout: TIMEOUT_MILLISECONDS }),
  );
  const file = keys.reduce(
    (lines, key) => addKnownHost(lines, { host, port, key: plainKeyOf(key), hashed }),
    parseKnownHosts(''),
  );
  await printFile(formatKnownHosts(file));
}
