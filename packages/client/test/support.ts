import { openClient } from '@sshwire/client';
import { parsePrivateKey } from '@sshwire/private-keys';
import { beforeAll, onTestFinished } from 'vitest';
import { fixture } from '#test/fixtures';
import { ScriptedServer, socketTo } from '#test/network';
import { user, useSshd } from '#test/sshd';

export const keyOf = (name) => parsePrivateKey(fixture(name));
export const usual = () => ({ user, signers: [keyOf('ed25519')], verifyHost: () => true });

export async function clientOver(stream, options) {
  const client = await openClient(stream, { ...usual(), ...options });
  onTestFinished(() => client.close());
  return client;
}

export const clientAt = ({ port }, options) => clientOver(socketTo(port), options);

/** An sshd that lets the `ed25519` fixture in. */
export function useOpenSshd(options) {
  const sshd = useSshd(options);
  beforeAll(() => sshd.trust({ keys: fixture('ed25519.pub') }));
  return sshd;
}

/** A client that is on its way into a scripted server. */
export function meeting(options) {
  const server = new ScriptedServer();
  const opening = clientOver(server.stream, options);
  opening.catch(() => {});
  return { server, opening };
}

export async function loggedIn(options, exchange) {
  const { server, opening } = meeting(options);
  await server.letIn(exchange);
  return { server, client: await opening };
}

export async function running(options, sizes) {
  const { server, client } = await loggedIn(options);
  const [command, opened] = await Promise.all([client.spawn('x'), server.startCommand(sizes)]);
  return { server, client, command, ...opened };
}
