import { once } from 'node:events';
import { connect } from '@sshwire/ssh2';

export { failureOf, listening, openDescriptors, serveBytes } from '#test/network';
export { configFor, keyFile, knownAt } from '#test/ssh-configs';
export { serveSsh } from '#test/ssh2-server';

export function outputOf(client, command) {
  return new Promise((resolve, reject) => {
    client.exec(command, (error, stream) => {
      if (error) return reject(error);
      const chunks = [];
      stream.on('data', (chunk) => chunks.push(chunk)).on('close', () => resolve(chunks.join('')));
    });
  });
}

/** Logs in, runs the command and leaves. */
export async function visit(configFile, options = {}, command = 'echo in') {
  const client = await connect('prod', { configFile, ...options });
  try {
    return command && (await outputOf(client, command));
  } finally {
    await once(client.end(), 'close');
  }
}
