// A Cloudflare Worker that reports a server's uptime. It needs no Node compatibility.
import { connect } from 'cloudflare:sockets';
import { openClient } from '@sshwire/client';
import { parsePrivateKey } from '@sshwire/private-keys';
import { parseKnownHosts, verifyHostKey } from '@sshwire/trust';

interface Env {
  readonly HOST: string;
  readonly PORT: string;
  readonly USER: string;
  /** The host's lines, from a known_hosts file that you trust. */
  readonly KNOWN_HOSTS: string;
  /** A secret: `wrangler secret put PRIVATE_KEY < id_ed25519`. */
  readonly PRIVATE_KEY: string;
}

const worker: { fetch(request: Request, env: Env): Promise<Response> } = {
  async fetch(_request, env) {
    const [host, port] = [env.HOST, Number(env.PORT)];
    const client = await openClient(connect({ hostname: host, port }), {
      user: env.USER,
      signers: [parsePrivateKey(env.PRIVATE_KEY)],
      verifyHost: (key) => Boolean(verifyHostKey(parseKnownHosts(env.KNOWN_HOSTS), { host, port, key })),
    });
    try {
      return new Response((await client.run('cat /proc/uptime')).stdout);
    } finally {
      await client.close();
    }
  },
};

export default worker;
