import { createHash, randomBytes } from 'node:crypto';
import { DEFAULT_ALGORITHMS, LEGACY_ALGORITHMS } from '@sshwire/client';
import { formatPublicKey } from '@sshwire/keys';
import { fetchHostKeys } from '@sshwire/transport';
import { expect, it } from 'vitest';
import { fixture } from '#test/fixtures';
import { failureOf, socketTo } from '#test/network';
import { scratchFile } from '#test/scratch';
import { describeWith, run } from '#test/tools';
import { clientAt, keyOf, useOpenSshd } from './support.js';

const all = (kind) => [...DEFAULT_ALGORITHMS[kind], ...LEGACY_ALGORITHMS[kind]];
const HOST_KEYS = ['ed25519', 'rsa', 'p384', 'p521', 'p256'];
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

describeWith(['sshd', 'ssh', 'ssh-keygen'], 'with sshd', () => {
  const known = (kind, query = kind) =>
    all(kind).filter((name) => run('ssh', ['-Q', query]).split('\n').includes(name));
  const signed = HOST_KEYS.map((name) => scratchFile(fixture(`${name}.pub`), 'key.pub'));
  run('ssh-keygen', ['-qhs', scratchFile(fixture('ca')), '-I', 'host', '-n', 'host', ...signed]);
  const lists = {
    kex: known('kex'),
    cipher: known('cipher'),
    mac: known('mac'),
    hostKey: known('hostKey', 'key-sig').filter((name) => !/^sk-|dss|mldsa/.test(name)),
  };
  const sshd = useOpenSshd({
    lines: [
      ...HOST_KEYS.slice(0, -1).map((name) => `HostKey ${scratchFile(fixture(name))}`),
      ...signed.map((path) => `HostCertificate ${path.replace('.pub', '-cert.pub')}`),
      ...Object.entries({ KexAlgorithms: 'kex', Ciphers: 'cipher', MACs: 'mac', HostKeyAlgorithms: 'hostKey' }).map(
        ([keyword, kind]) => `${keyword} ${lists[kind].join()}`,
      ),
    ],
  });
  const usual = useOpenSshd({ lines: ['RekeyLimit 100K'] });
  const old = useOpenSshd({ lines: ['Ciphers aes128-cbc'] });

  it.each(Object.entries(lists).flatMap(([kind, names]) => names.map((name) => [kind, name])))(
    '%s %s',
    async (kind, name) => {
      const client = await clientAt(sshd, {
        algorithms: { ...(kind === 'mac' ? { cipher: ['aes128-ctr'] } : {}), [kind]: [name] },
      });
      expect({ ...client.algorithms, ...client.algorithms.toClient }[kind]).toBe(name);
      const input = randomBytes(50_000).toString('hex');
      expect((await client.run('cat', { input })).stdout).toBe(input);
    },
  );

  it('the best that both have is chosen, and the host key is the real one', async () => {
    const client = await clientAt(usual);
    expect(client.algorithms.kex).toBe(lists.kex[0]);
    expect(formatPublicKey(client.hostKey).split(' ')[1].trim()).toBe(fixture('p256.pub').split(' ')[1]);
  });

  it('a weak algorithm is named, but not used', async () => {
    expect((await failureOf(clientAt(old))).message).toContain('to allow aes128-cbc');
  });

  it.each(['aes256-gcm@openssh.com', 'chacha20-poly1305@openssh.com', 'aes128-ctr'])(
    'data survives new keys from either side, with %s',
    async (cipher) => {
      const input = randomBytes(1_000_000);
      for (const [server, rekey] of [
        [usual, {}],
        [sshd, { bytes: 100_000 }],
        [usual, { bytes: 100_000, interval: 20 }],
      ]) {
        const exchanges = () => server.readLog().split('SSH2_MSG_NEWKEYS received').length;
        const before = exchanges();
        const command = await (
          await clientAt(server, { rekey, algorithms: { cipher: [cipher], kex: ['curve25519-sha256'] } })
        ).spawn('cat');
        const [output] = await Promise.all([
          new Response(command.stdout).arrayBuffer(),
          new Blob([input]).stream().pipeTo(command.stdin),
        ]);
        expect(sha256(new Uint8Array(output))).toBe(sha256(input));
        expect(exchanges() - before).toBeGreaterThan(2);
      }
    },
  );

  it('fetchHostKeys finds each key and certificate', async () => {
    const keys = await fetchHostKeys(() => socketTo(sshd.port));
    expect(keys).toHaveLength(10);
    expect(new Set(keys.slice(5).map((key) => formatPublicKey(key).split(' ')[1].trim()))).toEqual(
      new Set(HOST_KEYS.map((name) => formatPublicKey(keyOf(name).publicKey).split(' ')[1].trim())),
    );
  });
});
