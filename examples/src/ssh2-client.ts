// Runs a command through ssh2, which by itself neither checks known_hosts nor opens PPK v3 keys.
//
//   KEY_PASSPHRASE=… node examples/dist/ssh2-client.js USER HOST PORT KEY KNOWN_HOSTS COMMAND
//
// ssh2 cannot log in with a certificate, whoever issued it.
import { readFile } from 'node:fs/promises';
import { parsePublicKey } from '@sshwire/keys';
import { formatPrivateKey, unlockPrivateKey } from '@sshwire/private-keys';
import { knownKeyTypes, parseKnownHosts, verifyHostKey } from '@sshwire/trust';
import ssh2, { type ServerHostKeyAlgorithm } from 'ssh2';

const ALGORITHMS: readonly ServerHostKeyAlgorithm[] = [
  'ssh-ed25519',
  'ecdsa-sha2-nistp256',
  'ecdsa-sha2-nistp384',
  'ecdsa-sha2-nistp521',
  'rsa-sha2-512',
];

const [username = '', host = '', portText = '', keyFile = '', knownHostsFile = '', command = ''] =
  process.argv.slice(2);
const address = { host, port: Number(portText) };

const knownHosts = parseKnownHosts(await readFile(knownHostsFile));
const key = await unlockPrivateKey(await readFile(keyFile), process.env.KEY_PASSPHRASE);

// A server has several keys. Ask first for one that we know, as any other would count as changed.
const knownTypes = knownKeyTypes(knownHosts, address);
const isKnown = (algorithm: string): number =>
  Number(knownTypes.includes(algorithm.replace('rsa-sha2-512', 'ssh-rsa')));

function fail(error: unknown): false {
  console.error(String(error));
  process.exitCode = 1;
  return false;
}

function hostVerifier(blob: Buffer): boolean {
  try {
    verifyHostKey(knownHosts, { ...address, key: parsePublicKey(blob) });
    return true;
  } catch (error) {
    return fail(error);
  }
}

const client = new ssh2.Client();
client.on('error', fail).on('ready', () => {
  client.exec(command, (error, stream) => {
    if (error) throw error;
    stream.on('close', () => client.end()).pipe(process.stdout);
  });
});
client.connect({
  ...address,
  username,
  hostVerifier,
  // The unencrypted form never leaves memory.
  privateKey: await formatPrivateKey(key, { format: 'openssh' }),
  algorithms: { serverHostKey: ALGORITHMS.toSorted((left, right) => isKnown(right) - isKnown(left)) },
});
key.destroy();
