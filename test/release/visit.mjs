// What the client has to do in every runtime.
import { openClient } from '@sshwire/client';
import { matchesFingerprint } from '@sshwire/keys';
import { parsePrivateKey } from '@sshwire/private-keys';

const CIPHERS = ['aes256-gcm@openssh.com', 'chacha20-poly1305@openssh.com', 'aes128-ctr'];

export async function visit(openSocket, { user, key, fingerprint }) {
  const input = Array.from({ length: 50_000 }, (_, index) => index).join();
  const outcomes = [];
  for (const cipher of CIPHERS) {
    const client = await openClient(await openSocket(), {
      user,
      signers: [parsePrivateKey(key)],
      verifyHost: (hostKey) => matchesFingerprint(hostKey, fingerprint),
      algorithms: { cipher: [cipher] },
      rekey: { bytes: 200_000 },
    });
    outcomes.push((await client.run('cat', { input })).stdout === input);
    await client.close();
  }
  return outcomes.join();
}
