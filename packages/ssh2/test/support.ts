import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { connect } from '@sshwire/ssh2';
import ssh2 from 'ssh2';
import { onTestFinished } from 'vitest';
import { fixture } from '#test/fixtures';
import { lineOf } from '#test/issuing';
import { scratchFile } from '#test/scratch';

export const keyFile = (name) => scratchFile(fixture(name), name);
export const knownAt = (port, name = 'p256') => `[127.0.0.1]:${port} ${lineOf(name)}\n`;
export const openDescriptors = () => readdirSync('/dev/fd').length;

/** A config for the alias `prod`. `lines` come first, so they win. */
export function configFor(port, lines = [], known = knownAt(port)) {
  const usual = ['Host *', 'HostName 127.0.0.1', `Port ${port}`, `UserKnownHostsFile ${scratchFile(known)}`];
  return scratchFile([...lines, ...usual, 'GlobalKnownHostsFile /dev/null', ''].join('\n'));
}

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

export const failureOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('expected a failure')),
    (error) => error,
  );

export async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return server.address().port;
}

export const serveBytes = (onSocket) => listening(createServer((socket) => onSocket(socket.on('error', () => {}))));

/** An ssh2 server whose every command prints `in`. */
export function serveSsh(onAuthentication) {
  const server = new ssh2.Server({ hostKeys: [fixture('p256')] }, (connection, info) => {
    connection.on('error', () => {}).on('authentication', (context) => onAuthentication(context, connection, info));
    connection.on('session', (accept) =>
      accept().on('exec', (start) => {
        const stream = start();
        stream.write('in\n');
        stream.exit(0);
        stream.end();
      }),
    );
  });
  return listening(server);
}
