// Faults that show only once in hundreds of connections.
import { openClient } from '@sshwire/client';
import { Transport } from '@sshwire/transport/internal';
import { expect, it } from 'vitest';
import { fixture } from '#test/fixtures';
import { privateKeyOf } from '#test/issuing';
import { openDescriptors, socketTo } from '#test/network';
import { scratchFile } from '#test/scratch';
import { user, useSshd } from '#test/sshd';
import { describeWith } from '#test/tools';

const EXCHANGES = ['curve25519-sha256', 'ecdh-sha2-nistp256', 'curve25519-sha256', 'diffie-hellman-group14-sha256'];
const HOST_KEYS = ['ssh-ed25519', 'ecdsa-sha2-nistp256', 'rsa-sha2-512'];

async function fourAtATime(count, work) {
  let started = 0;
  await Promise.all(
    [1, 2, 3, 4].map(async () => {
      while (started < count) await work(started++);
    }),
  );
}

describeWith(['sshd', 'ssh'], 'with sshd', () => {
  const hostKeys = ['ed25519', 'rsa'].map((name) => `HostKey ${scratchFile(fixture(name))}`);
  const sshd = useSshd({ lines: [...hostKeys, `KexAlgorithms +${EXCHANGES.at(-1)}`, 'MaxStartups 100'] });

  it('2,000 key exchanges, whose numbers may begin with zeros, give keys that work', async () => {
    const sessions = new Set();
    await fourAtATime(2000, async (index) => {
      // Every fifth is the default, which is ML-KEM where the server has it.
      const kex = index % 5 === 4 ? undefined : [EXCHANGES[index % 5]];
      const transport = new Transport(socketTo(sshd.port), { algorithms: { kex, hostKey: [HOST_KEYS[index % 3]] } });
      const { proof } = await transport.open();
      await transport.scope.wait(transport.extended);
      sessions.add(String(proof.sessionId));
      await transport.close();
    });
    expect(sessions.size).toBe(2000);
  });

  it('200 logins leave no descriptor open', async () => {
    sshd.trust({ keys: fixture('ed25519.pub') });
    const before = openDescriptors();
    await fourAtATime(200, async (index) => {
      const client = await openClient(socketTo(sshd.port), {
        user,
        signers: [privateKeyOf('ed25519')],
        verifyHost: () => true,
      });
      expect((await client.run(`echo ${index}`)).stdout).toBe(`${index}\n`);
      await client.close();
    });
    await expect.poll(openDescriptors).toBeLessThanOrEqual(before);
  });
});
