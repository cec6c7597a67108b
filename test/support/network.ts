import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

export * from './scripted-server.mjs';

export const openDescriptors = () => readdirSync('/dev/fd').length;
export const socketTo = (port) => connect(port, '127.0.0.1');
export const textOf = (readable) => new Response(readable).text();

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

export const serveBytes = (onSocket, options = {}) =>
  listening(createServer(options, (socket) => onSocket(socket.on('error', () => {}))));

/** A server in the manner of inetd: the program gets each connection as its standard input and output. */
export const serveProgram = (command, args, env) =>
  listening(
    createServer({ pauseOnConnect: true }, (socket) => {
      spawn(command, args, { stdio: [socket, socket, 'ignore'], env: { ...process.env, ...env } });
      socket.destroy();
    }),
  );

/** Like `tryRun`, but this process can go on serving meanwhile. */
export async function tryRunAsync(command, args, { env, input = '' } = {}) {
  const child = spawn(command, args, { env: { ...process.env, ...env } });
  child.stdin.on('error', () => {}).end(input);
  const [stdout, stderr, [status]] = await Promise.all([
    textOf(child.stdout),
    textOf(child.stderr),
    once(child, 'close'),
  ]);
  return { status, stdout, stderr };
}
