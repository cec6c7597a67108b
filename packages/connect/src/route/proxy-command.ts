import { spawn } from 'node:child_process';
import { Duplex } from 'node:stream';
import { SshwireError } from '@sshwire/wire';
import { type Hop, nameOf } from '../hop.js';
import { endProcessTree, mayDetach } from './process-tree.js';

/** How long a command may take to pass on the last bytes. */
const GRACE_MS = 1000;
const STATUS_WAIT_MS = 50;

/** The input and output of a ProxyCommand, which ends with the hop's scope. If the command fails, so does the scope. */
export function openByCommand(command: string, hop: Hop): Duplex {
  const detached = mayDetach();
  // With exec, no shell stands between us and the process that we must end.
  const child = spawn(process.platform === 'win32' ? command : `exec ${command}`, {
    shell: process.env.SHELL || true,
    stdio: ['pipe', 'pipe', 'inherit'],
    env: { ...process.env, SSH_AUTH_SOCK: hop.settings.agentSocket },
    detached,
  });
  const { stdin, stdout } = child;
  const stream = new Duplex({
    allowHalfOpen: false,
    read: () => stdout.resume(),
    // A broken pipe shows as the command's end.
    write: (chunk, _encoding, done) => stdin.write(chunk, () => done()),
    final(done) {
      stdin.end();
      setTimeout(() => stream.destroy(), GRACE_MS).unref();
      done();
    },
  });
  stdin.on('error', () => {});
  stdout.on('data', (chunk) => stream.push(chunk) || stdout.pause());
  // The status, which comes a little later, says more than the end of the output.
  stdout.on('end', () => setTimeout(() => stream.push(null), STATUS_WAIT_MS));
  child.on('error', (cause) =>
    hop.scope.fail(new SshwireError('unavailable', 'ProxyCommand could not be started', { cause })),
  );
  child.on('exit', (status) => {
    if (status)
      hop.scope.fail(new SshwireError('closed', `the ProxyCommand for ${nameOf(hop)} ended with status ${status}`));
  });
  hop.scope.defer(() => {
    stream.destroy();
    endProcessTree(child, detached);
    for (const pipe of child.stdio) pipe?.destroy();
  });
  return stream.on('end', () => stream.destroy());
}
