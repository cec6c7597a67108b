import { randomBytes } from 'node:crypto';
import { DEFAULT_ALGORITHMS, LEGACY_ALGORITHMS } from '@sshwire/client';
import ssh2 from 'ssh2';
import { describe, expect, it, vi } from 'vitest';
import { startDropbear } from '#test/dropbear';
import { fixture } from '#test/fixtures';
import { failureOf, listening } from '#test/network';
import { describeWith } from '#test/tools';
import { clientAt } from './support.js';

const all = (kind) => [...DEFAULT_ALGORITHMS[kind], ...LEGACY_ALGORITHMS[kind]];

/** Tries each of our algorithms, and returns those that the server has. */
async function sharedWith(server) {
  const shared = [];
  for (const kind of ['kex', 'hostKey', 'cipher', 'mac']) {
    for (const name of all(kind)) {
      const algorithms = { ...(kind === 'mac' ? { cipher: ['aes128-ctr'] } : {}), [kind]: [name] };
      const client = await clientAt(server, { algorithms }).catch(
        (error) => expect(error.message).toContain('in common') && undefined,
      );
      if (!client) continue;
      const input = randomBytes(40_000).toString('hex');
      expect((await client.run('cat', { input })).stdout, name).toBe(input);
      await client.close();
      shared.push(name);
    }
  }
  return shared;
}

describe("with ssh2's server", () => {
  async function serve(authenticate = (context) => context.accept(), algorithms = undefined) {
    const server = new ssh2.Server(
      {
        hostKeys: ['p256', 'rsa', 'ed25519', 'dsa'].map((name) => fixture(name === 'dsa' ? 'dsa.pem' : name)),
        algorithms,
      },
      (connection) => {
        connection.on('error', () => {}).on('authentication', authenticate);
        connection.on('session', (accept) =>
          accept().on('exec', (start) => {
            const stream = start();
            const chunks = [];
            stream
              .on('data', (chunk) => chunks.push(chunk))
              .on('end', () => {
                stream.exit(0);
                stream.end(Buffer.concat(chunks));
              });
          }),
        );
      },
    );
    return { port: await listening(server) };
  }

  it('each algorithm that it has', async () => {
    const append = (...names) => ({ append: names });
    const algorithms = {
      kex: { ...append('diffie-hellman-group14-sha1'), remove: [/group18|exchange/] },
      serverHostKey: append('ssh-dss'),
      cipher: append('aes128-cbc', 'aes256-cbc'),
    };
    expect(await sharedWith(await serve(undefined, algorithms))).toEqual(
      expect.arrayContaining(['ssh-dss', 'ssh-rsa', 'aes256-cbc', 'hmac-sha1', 'diffie-hellman-group14-sha1']),
    );
  });

  it('a password is asked for again, but a fixed one is sent once', async () => {
    const sent = [];
    const server = await serve((context) =>
      context.method === 'password' && sent.push(context.password) && context.password === 'pä'
        ? context.accept()
        : context.reject(['password']),
    );
    expect((await failureOf(clientAt(server, { password: 'no' }))).message).toContain('password: refused');
    await clientAt(server, { password: vi.fn().mockReturnValueOnce('typo').mockResolvedValueOnce('pä') });
    expect(sent).toEqual(['no', 'typo', 'pä']);
  });

  it('a key, then a round with no prompts, then a code', async () => {
    let hasKey = false;
    const server = await serve((context) => {
      if (context.method === 'publickey' && context.signature) {
        hasKey = true;
        context.reject(['keyboard-interactive'], true);
      } else if (context.method === 'keyboard-interactive' && hasKey) {
        context.prompt([], 'Approve', 'Open your phone', () =>
          context.prompt([{ prompt: 'Code: ', echo: true }], ([code]) =>
            code === '42' ? context.accept() : context.reject(),
          ),
        );
      } else context.reject(['publickey']);
    });
    const keyboardInteractive = vi.fn(({ prompts }) => prompts.map(() => '42'));
    await clientAt(server, { keyboardInteractive });
    expect(keyboardInteractive.mock.calls.flat()).toEqual([
      { name: 'Approve', instructions: 'Open your phone', prompts: [] },
      { name: '', instructions: '', prompts: [{ prompt: 'Code: ', echo: true }] },
    ]);
  });
});

describeWith(['dropbear', 'dropbearconvert'], 'with Dropbear', () => {
  it('each algorithm that it has', async () => {
    expect(await sharedWith(await startDropbear())).toEqual(
      expect.arrayContaining(['curve25519-sha256', 'chacha20-poly1305@openssh.com', 'aes256-ctr', 'hmac-sha2-256']),
    );
  });

  it('data passes its small window, across new keys', async () => {
    const client = await clientAt(await startDropbear(), { rekey: { bytes: 200_000 } });
    const input = randomBytes(500_000).toString('hex');
    expect((await client.run('cat', { input, env: { REFUSED: '1' } })).stdout === input).toBe(true);
  });
});
