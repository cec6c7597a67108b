// What the client and SFTP have to do in every runtime.
import { openClient } from '@sshwire/client';
import { matchesFingerprint } from '@sshwire/keys';
import { parsePrivateKey } from '@sshwire/private-keys';
import { openSftp } from '@sshwire/sftp';

const CIPHERS = ['aes256-gcm@openssh.com', 'chacha20-poly1305@openssh.com', 'aes128-ctr'];

export async function visit(openSocket, { user, key, fingerprint, remoteFile }) {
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
    const sftp = await openSftp(client);
    await sftp.writeFile(remoteFile, cipher + input);
    const { stdout } = await client.run(`cat - ${remoteFile}`, { input });
    outcomes.push(stdout === input + cipher + input && (await sftp.readFile(remoteFile, 'utf8')) === cipher + input);
    await client.close();
  }
  return outcomes.join();
}
